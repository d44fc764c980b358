import type { BranchCoverage } from '../../authoring/branch-coverage.js';
import { describePlace } from '../../authoring/places.js';
import { linesOfDifference } from '../../authoring/reports.js';
import type { CaseResult } from '../../authoring/run-cases.js';
import type { TestReport } from '../../authoring/test-run.js';
import { colours, counted, indent, printable, printDiagnostic } from './terminal.js';

const tint = (line: string) =>
  line.startsWith('-') ? colours.green(line) : line.startsWith('+') ? colours.red(line) : line;

function caseLines({ file, line, name, result, differences, messages }: CaseResult): string[] {
  const heading = `${colours.red(result === 'failed' ? 'FAIL' : 'ERROR')} ${printable(`${describePlace({ file, line })}: ${name}`)}`;
  const lines = differences.flatMap(linesOfDifference).map(printable).map(tint);
  const legend = lines.length > 0 ? [colours.dim('(- expected, + actual)')] : [];
  return [heading, ...indent([...legend, ...lines, ...messages.map(printable)]), ''];
}

function coverageLines({ taken, total, percent, untaken }: BranchCoverage): string[] {
  const places = untaken.map((place) => printable(`${describePlace(place)}: not taken: ${place.source?.trim() ?? ''}`));
  return [...places, `Branches: ${taken} of ${total} taken (${percent}%).`];
}

export function printTests({ ok, cases, coverage, diagnostics, shortfalls }: TestReport): string {
  const unpassed = cases.filter(({ result }) => result !== 'passed');
  const summary = `${counted(cases.length, 'case')}: ${cases.length - unpassed.length} passed, ${unpassed.length} failed.`;
  return [
    ...diagnostics.map(printDiagnostic),
    ...unpassed.flatMap(caseLines),
    ...(coverage ? coverageLines(coverage) : []),
    (ok ? colours.green : colours.red)(summary),
    ...shortfalls.map((shortfall) => colours.red(printable(shortfall))),
  ].join('\n');
}
