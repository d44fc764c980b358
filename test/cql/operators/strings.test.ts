import { describeExamples } from './examples.js';

describeExamples('strings', [
  ["Length('a\\\\\\'b')", '4'],
  ["Split('', ',')", "{''}"],
  ["Combine({'a', null, 'b'}, null)", "'ab'"],
  ["Substring('abc', 1, -1)", "''"],
  ["'a b' ~ 'A\\tB'", 'true'],
  ["'resume' ~ 'résumé'", 'false'],
]);

describeExamples('regular expressions', [
  ["Matches('type 2 diabetes', 'diabetes')", 'true'],
  ["Matches('ab', '^(a|b)$')", 'false'],
  ["Matches('a\\nb', '^a.b$')", 'true'],
  ["Matches('é', '^\\\\p{L}$')", 'true'],
  ["Matches('1-2', '^\\\\d\\\\-\\\\d$')", 'true'],
  ["Matches('ASPIRIN', '(?i)aspirin')", 'true'],
  ["Matches('a', '(')", /The pattern .* cannot be used/],
  ["Matches('Aa', '\\\\Aa')", /The pattern .* cannot be used/],
  ["ReplaceMatches('2024-06', '(\\\\d+)-(\\\\d+)', '$2/$1')", "'06/2024'"],
  ["ReplaceMatches('a', 'a', '[$0] $& \\\\$1')", "'[a] $& $1'"],
  ["SplitOnMatches('a1b2c', '(\\\\d)')", "{'a', 'b', 'c'}"],
]);

describeExamples('conversions', [
  ["ToInteger('1.5')", 'null'],
  ["ToInteger('12abc')", 'null'],
  ["ToInteger('')", 'null'],
  ["ToDecimal('1e3')", 'null'],
  ['ToDecimal(true)', '1.0'],
  ['ToBoolean(2)', 'null'],
  ["ToQuantity('about 5')", 'null'],
  ["ToQuantity('5 \\'nonsense\\'')", 'null'],
  ["ToQuantity('5 \\'constructor\\'')", 'null'],
  ['ToQuantity(ToString(4 days))', '4 days'],
  ["ToQuantity(1 'mg':2 'mL')", "0.5 'mg/mL'"],
  ["ToRatio('1 \\'mg\\':2 \\'mL\\'')", "1 'mg':2 'mL'"],
  ['ToString(@2024-01-01T08:00+05:30)', "'2024-01-01T08:00+05:30'"],
  ['ToString(@T08)', "'08'"],
  ["ConvertsToDate('2024-13')", 'false'],
  ['ConvertsToInteger(null as String)', 'null'],
  ["CanConvertQuantity(1 'g', 'mL')", 'false'],
]);
