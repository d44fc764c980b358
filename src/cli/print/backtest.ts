import { kinds, type Example, type Kind, type Report, type Row } from '../../authoring/backtest/report.js';
import { describePlace } from '../../authoring/places.js';
import { writeCsv } from '../../records/csv.js';
import { colours, counted, indent, printable } from './terminal.js';

const headings: Record<Kind, string> = {
  actions: 'Actions',
  questions: 'Questions',
  doubts: 'Doubts',
  failures: 'Failures',
  guesses: 'Guesses, where the dates cannot say',
  skipped: 'Not evaluated',
};

/** The JSON and the CSV list more. */
const [mostWarned, mostPrinted] = [100, 25];

const oneLine = (text: string) => printable(text).replace(/\s*\n\s*/g, ' ');

const percent = (rate: number) => (rate > 0 && rate < 0.0005 ? '<0.1%' : `${(rate * 100).toFixed(1)}%`);

const describeExample = ({ patient, order, date, detail }: Example) =>
  [[patient, order, date].filter(Boolean).join(', '), detail].filter(Boolean).join(': ');

const noneOf = (types: string[]) =>
  `The input holds no ${types.join(', ')} at all, which the module reads. It was taken that no patient has any.`;

/** Why the counts may be too low. */
function caveatsOf({ evaluations, statuses, missingTypes, problemCount, skipped }: Report): string[] {
  const skippedAs = (names: RegExp) =>
    skipped.reduce((sum, { name, count }) => sum + (names.test(name) ? count : 0), 0);
  const [strayCount, undated] = [skippedAs(/^(no-patient|nameless) /), skippedAs(/^undated-order$/)];
  return [
    evaluations === 0 && 'Nothing was evaluated, so this says nothing of the module.',
    statuses.failure > 0 && `${counted(statuses.failure, 'evaluation')} failed, and so gave no action.`,
    undated > 0 && `${counted(undated, 'order was', 'orders were')} not replayed, for want of a date that can be read.`,
    missingTypes.length > 0 && noneOf(missingTypes),
    strayCount > 0 && `${counted(strayCount, 'resource is', 'resources are')} in no chart, for want of a Patient.`,
    problemCount > 0 && `The input has ${counted(problemCount, 'problem')}, so some charts may lack data.`,
  ].filter((caveat) => caveat !== false);
}

/** For standard error, in every format. */
export function warningsOf(report: Report): string[] {
  const { problems, problemCount } = report;
  return [
    ...problems.slice(0, mostWarned).map((problem) => oneLine(`${describePlace(problem)}: ${problem.message}`)),
    ...(problemCount > mostWarned ? [`${counted(problemCount - mostWarned, 'more problem')} not shown.`] : []),
    ...caveatsOf(report),
  ];
}

function printRow(
  { name, title, indicator, wordings, count, rate, patients, examples }: Row,
  kind: Kind,
  width: number,
) {
  const figures = `${String(count).padStart(width)} ${(rate === undefined ? '' : percent(rate)).padStart(6)}  `;
  const notes = [
    kind === 'actions' && name !== title && name,
    indicator,
    patients > 0 && counted(patients, 'patient'),
    wordings > 1 && `the commonest of ${wordings} wordings`,
  ].filter(Boolean);
  return [
    figures + oneLine(notes.length > 0 ? `${title} (${notes.join(', ')})` : title),
    ...examples.map((example) => ' '.repeat(figures.length + 2) + colours.dim(oneLine(describeExample(example)))),
  ];
}

export function printBacktest(report: Report): string {
  const { module, each, now, patients, evaluations, statuses, files, resources, passedOver, passedOverCount } = report;
  const width = String(Math.max(evaluations, ...report.skipped.map(({ count }) => count))).length;
  const section = (heading: string, lines: string[]) =>
    lines.length === 0 ? [] : ['', colours.bold(heading), ...indent(lines)];
  const listOf = (kind: Kind) => {
    const more = Math.max(report[kind].length - mostPrinted, 0) + (report.unlisted[kind] ?? 0);
    const lines = report[kind].slice(0, mostPrinted).flatMap((row) => printRow(row, kind, width));
    if (more > 0) lines.push(`And ${more} rarer.`);
    return kind === 'actions' && lines.length === 0 && evaluations > 0 ? ['None.'] : lines;
  };
  const byStatus = Object.entries(statuses)
    .filter(([, count]) => count > 0)
    .map(
      ([status, count]) => `${String(count).padStart(width)} ${percent(count / evaluations).padStart(6)}  ${status}`,
    );
  const others = passedOver.slice(0, 5).join(', ') + (passedOverCount > 5 ? ` and ${passedOverCount - 5} more` : '');
  const { problems, problemCount } = report;

  return [
    `${oneLine(module)}: ${counted(evaluations, 'evaluation')}, one for each ${each}, of ${counted(patients, 'patient')}${now ? `, at ${now}` : ''}`,
    ...indent(byStatus),
    ...kinds.flatMap((kind) => section(headings[kind], listOf(kind))),
    ...section('Input', [
      `${counted(resources, 'resource')} in ${counted(files, 'file')}.`,
      ...(passedOverCount > 0 ? [oneLine(`Passed over as not FHIR: ${others}`)] : []),
      ...problems.slice(0, 5).map((problem) => oneLine(`${describePlace(problem)}: ${problem.message}`)),
      ...(problemCount > 5 ? [`And ${counted(problemCount - 5, 'more problem')}.`] : []),
    ]),
    ...section('The counts may be too low', caveatsOf(report)),
  ].join('\n');
}

/** One table, in which `kind` is the name of the JSON's field. */
export function csvOfBacktest(report: Report): string {
  const { evaluations, statuses, unlisted, missingTypes, problems } = report;
  const row = (kind: string, { name, title, indicator, count, rate, patients, examples = [] }: Partial<Row>) =>
    [kind, name, title, indicator, count, rate, patients, examples.map(describeExample).join('\n')].map(
      (cell) => cell ?? '',
    );
  const totals = ['patients', 'evaluations', 'problemCount'] as const;
  return writeCsv([
    ['kind', 'name', 'title', 'indicator', 'count', 'rate', 'patients', 'examples'],
    ...totals.map((name) => row('total', { name, count: report[name] })),
    ...Object.entries(statuses).map(([name, count]) =>
      row('statuses', { name, count, rate: evaluations > 0 ? count / evaluations : undefined }),
    ),
    ...kinds.flatMap((kind) => report[kind].map((held) => row(kind, held))),
    ...Object.entries(unlisted).map(([name, count]) => row('unlisted', { name, count })),
    ...missingTypes.map((name) => row('missingTypes', { name, title: noneOf([name]) })),
    ...problems.map((problem) => row('problems', { name: describePlace(problem), title: problem.message })),
  ]);
}
