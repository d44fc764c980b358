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

function degradedLines(cases: CaseResult[]): string[] {
  const tried = cases.flatMap(({ degraded }) => degraded?.tried ?? []);
  if (tried.length === 0) return [];
  const lines = cases.flatMap(({ file, line, name, degraded: { lapses = [] } = {} }) => {
    if (lapses.length === 0) return [];
    const each = lapses.map(({ result, of, change, what }) => {
      const label = result === 'silent' ? colours.red('SILENT') : colours.yellow('NEEDLESS');
      return `${label} ${printable(`${of}, ${change}: ${result === 'silent' ? 'loses' : 'adds'} ${what.join('; ')}`)}`;
    });
    return [printable(`${describePlace({ file, line })}: ${name}`), ...indent(each), ''];
  });
  const count = (wanted: string) =>
    cases.flatMap(({ degraded }) => degraded?.lapses ?? []).filter(({ result }) => result === wanted).length;
  const total = counted(
    tried.reduce((sum, one) => sum + one),
    'change',
  );
  return [
    ...lines,
    `${total} to ${counted(tried.length, 'case')}: ${count('silent')} silent, ${count('needless')} needless.`,
  ];
}

export function printTests({ ok, cases, coverage, diagnostics, shortfalls }: TestReport): string {
  const unpassed = cases.filter(({ result }) => result !== 'passed');
  const summary = `${counted(cases.length, 'case')}: ${cases.length - unpassed.length} passed, ${unpassed.length} failed.`;
  return [
    ...diagnostics.map(printDiagnostic),
    ...unpassed.flatMap(caseLines),
    ...degradedLines(cases),
    ...(coverage ? coverageLines(coverage) : []),
    (ok ? colours.green : colours.red)(summary),
    ...shortfalls.map((shortfall) => colours.red(printable(shortfall))),
  ].join('\n');
}
