import { diffLines } from 'diff';
import { stringify } from 'yaml';
import type { Difference } from '../operations/release/cases/differences.js';
import type { CaseResult } from './run-cases.js';

/** As YAML, with `-` before what was expected and `+` before what came instead. */
export function linesOfDifference({ at, expected, actual }: Difference): string[] {
  const yaml = (value: unknown) => stringify({ [at]: value }, { lineWidth: 0, aliasDuplicateObjects: false });
  return diffLines(yaml(expected), yaml(actual)).flatMap(({ added, removed, value }) =>
    value
      .trimEnd()
      .split('\n')
      .map((line) => `${added ? '+' : removed ? '-' : ' '} ${line}`),
  );
}

/** XML 1.0 has no way at all to write most control characters. */
const escape = (text: string) =>
  text
    .replace(/[^\P{Cc}\n\t]|[\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD')
    .replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

const seconds = (results: CaseResult[]) => (results.reduce((sum, { ms }) => sum + ms, 0) / 1000).toFixed(3);

function totals(results: CaseResult[]): string {
  const count = (wanted: CaseResult['result']) => results.filter(({ result }) => result === wanted).length;
  return `tests="${results.length}" failures="${count('failed')}" errors="${count('error')}" time="${seconds(results)}"`;
}

function testCase(held: CaseResult): string {
  const { file, line, name, result, differences, messages } = held;
  const place = `classname="${escape(file)}" file="${escape(file)}"${line === undefined ? '' : ` line="${line}"`}`;
  const start = `    <testcase name="${escape(name)}" ${place} time="${seconds([held])}"`;
  if (result === 'passed') return `${start}/>`;
  const tag = result === 'failed' ? 'failure' : 'error';
  const summary =
    result === 'failed' ? `Differs in ${differences.map(({ at }) => at).join(', ')}` : (messages[0] ?? '');
  const detail = [...differences.flatMap(linesOfDifference), ...messages].join('\n');
  return `${start}>\n      <${tag} message="${escape(summary)}">${escape(detail)}</${tag}>\n    </testcase>`;
}

/** JUnit's XML, with a suite for each file. */
export function junitOf(results: CaseResult[]): string {
  const suites = [...new Set(results.map(({ file }) => file))].flatMap((file) => {
    const own = results.filter((result) => result.file === file);
    return [`  <testsuite name="${escape(file)}" ${totals(own)}>`, ...own.map(testCase), '  </testsuite>'];
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${totals(results)}>`,
    ...suites,
    '</testsuites>',
    '',
  ].join('\n');
}
