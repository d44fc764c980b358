import type { ExplainedDefinition, ExplainedOutcome, Explanation } from '../../operations/review/explanation.js';

const indent = (text: string, depth: number) => text.replace(/^/gm, ' '.repeat(depth));

/** Each definition is printed in full once, where it first matters. */
export function printExplanation({ actions, absences, definitions }: Explanation): string {
  const printed = new Set<string>();
  const printDefinition = ({ id, library, name, line, source, value, ms, resources }: ExplainedDefinition) => {
    const head = `  "${name}" = ${value}`;
    if (printed.has(id)) return [head];
    printed.add(id);
    return [
      head,
      `    ${library}${line === undefined ? '' : `, line ${line}`}, ${ms.toFixed(2)} ms`,
      ...(resources.length > 0 ? [`    read ${resources.join(', ')}`] : []),
      ...(source === undefined ? [] : [indent(source.replace(/^/gm, '| '), 4)]),
    ];
  };
  const printOutcome = (heading: string) => (outcome: ExplainedOutcome) => [
    '',
    `${heading}: ${outcome.title}`,
    ...(outcome.because === undefined ? [] : [`  Because: ${outcome.because}`]),
    ...outcome.definitions.flatMap((id) =>
      definitions.filter((definition) => definition.id === id).flatMap(printDefinition),
    ),
  ];
  const lines = [...actions.flatMap(printOutcome('Why')), ...absences.flatMap(printOutcome('Why not'))];
  const untilFailure =
    lines.length === 0 ? ['', 'Evaluated before the logic stopped', ...definitions.flatMap(printDefinition)] : [];
  return [...lines, ...untilFailure].join('\n').replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');
}
