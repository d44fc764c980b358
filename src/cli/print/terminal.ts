import picocolors from 'picocolors';
import { describePlace, type Diagnostic, type Place } from '../../authoring/places.js';

const { NO_COLOR, FORCE_COLOR, TERM } = process.env;

// Left to itself, picocolors also colours pipes on Windows and in CI.
export const colours = picocolors.createColors(
  !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== '0' : process.stdout.isTTY === true && TERM !== 'dumb'),
);

/** Text from a file or a request must not be able to drive the terminal. */
export const printable = (text: string) => text.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');

export const indent = (lines: string[]) => lines.flatMap((line) => line.split('\n')).map((line) => `  ${line}`);

export const counted = (count: number, one: string, many = `${one}s`) => `${count} ${count === 1 ? one : many}`;

export const printJson = (value: unknown) => console.log(JSON.stringify(value, undefined, 2));

export const warn = (message: string) => console.error(`warning: ${printable(message)}`);

const widestSource = 200;

function excerptOf({ source, column = 1 }: Place): string[] {
  if (source === undefined || source.length > widestSource) return [];
  return indent([printable(source), `${source.slice(0, column - 1).replace(/[^\t]/g, ' ')}${colours.bold('^')}`]);
}

export function printDiagnostic(diagnostic: Diagnostic): string {
  const { severity, message } = diagnostic;
  const label = (severity === 'error' ? colours.red : colours.yellow)(severity);
  return [
    `${colours.bold(printable(describePlace(diagnostic)))}: ${label}: ${printable(message)}`,
    ...excerptOf(diagnostic),
  ].join('\n');
}
