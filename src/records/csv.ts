import { stringify } from 'csv-stringify/sync';

/** A spreadsheet may trim a cell, or split it at a semicolon, tab or line break, before it looks for a formula. */
const asPlainCell = (text: string) =>
  text.replace(
    /([;\t\r\n]|^)[\s"]*([=+\-@＝＋－＠])?/g,
    (run, opener: string, sign: string | undefined, at: number) => {
      if (sign === undefined) return run;
      return (at === 0 && opener !== ';' ? "'" : '') + run.replace(/[;\t\r\n]/g, "$&'");
    },
  );

/** CSV in which no text can be taken for a formula. */
export const writeCsv = (rows: (string | number)[][]) =>
  stringify(rows, { record_delimiter: 'windows', quoted_match: /[\r\n]/, cast: { string: asPlainCell } });
