import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { decodeText } from '../../src/fhir/text.js';
import { valueSetOfCsv } from '../../src/terminology/value-set-csv.js';

const system = 'http://example.org/codes';
const conceptsOf = (text, fallback = system) => valueSetOfCsv(text, { system: fallback }).compose.include[0].concept;

describe('CSV', () => {
  test.each([
    'code,display\n007,"Été, chaud"\n2160-0,B',
    'Codes, 2025;;\r\n\r\nDisplay;Code;\r\nÉté, chaud;007;\r\n;;\r\nB; 2160-0 ;\r\nB;2160-0;\r\n',
    'sep=\t\rConcept Code\tDescription\r="007"\tÉté, chaud\r2160-0\tB\r',
  ])('reads %j', (text) => {
    expect(conceptsOf(text)).toEqual([
      { code: '007', display: 'Été, chaud' },
      { code: '2160-0', display: 'B' },
    ]);
  });

  test.each([
    '1.23E+11',
    '1,23E+11',
    '1E+15',
    'Mar-93',
    'Mrz 93',
    '2-Jan',
    '3/1/2093',
    '01.03.2093',
    '2093-03-01',
    '44,054,006',
    '#N/A',
  ])('refuses %s by its row', (code) =>
    expect(() => conceptsOf(`Title\n\ncode;display\na;A\n${code};B`)).toThrow(`row 5: "${code}" looks like`),
  );

  test.each(['1E50', 'E11.9', '250.00', '0002-3227-30', '1.1.1.1', 'MAR'])('keeps %s', (code) =>
    expect(conceptsOf(`code\n${code}`)).toEqual([{ code }]),
  );

  test('tells a long SNOMED CT code from one that was rounded', () => {
    expect(conceptsOf('code\n900000000000003001', 'SNOMED CT')).toHaveLength(1);
    expect(() => conceptsOf('code\n900000000000003000', 'SNOMED CT')).toThrow('rounded');
  });

  test.each([
    ['a,b\n1,2', 'heading "code"'],
    ['code,display\n', 'no codes'],
    ['code,display\n,A', 'row 2: It has no code'],
    ['code\n250,01', 'row 2: It has more cells'],
    ['code,system\na,Local', 'row 2: "Local" is not a code system'],
    ['code,Code\na,b', 'row 1: 2 columns'],
    ['code,display\na,"open\nb,B', 'not well formed'],
  ])('refuses %j', (text, cause) => expect(() => conceptsOf(text)).toThrow(cause));
});

describe('text that does not say its encoding', () => {
  test('is Windows-1252 if it is not UTF-8', () => {
    const text = 'Größe – “déjà”, ações, 5 µg';
    expect(decodeText(iconv.encode(text, 'windows-1252'))).toBe(text);
  });

  test('is refused if it is mixed', () => {
    const mixed = Buffer.concat([Buffer.from('a\né\n'), Buffer.from('é', 'latin1')]);
    expect(() => decodeText(mixed)).toThrow(/Line 2 .* mixed/);
  });

  test.each([
    ['windows-1251', 'Диабет'],
    ['gbk', '糖尿病'],
    ['cp949', '당뇨병'],
  ])('is refused in %s', (encoding, text) => expect(() => decodeText(iconv.encode(text, encoding))).toThrow('Line 1'));
});
