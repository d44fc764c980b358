import { valuesNamed } from '../../authoring/remote.js';
import { asObjects, asText, type JsonObject } from '../../fhir/json.js';
import { effectKinds, type EffectKind } from '../../records/effects.js';
import { counted, printable, printJson } from './terminal.js';

const headings: Record<EffectKind, string> = {
  unchanged: 'got the same actions',
  gained: 'gained an action',
  lost: 'lost an action',
  changed: 'had an action changed',
  failed: 'failed',
  unjudged: 'could not be judged, for want of data',
};

const states = new Map([
  ['running', 'is running in shadow'],
  ['stopped', 'has been stopped'],
  ['ended', 'is no longer a draft'],
  ['never-started', 'has never run in shadow'],
]);

function readReport(entries: JsonObject[]) {
  const text = (name: string, from = entries) => asText(valuesNamed(from, name)[0]);
  const number = (name: string, from = entries) => Number(valuesNamed(from, name)[0]);
  const actions = valuesNamed(entries, 'action')
    .map(asObjects)
    .map((parts) => ({
      kind: text('kind', parts),
      name: text('name', parts),
      count: number('count', parts),
      examples: asObjects(valuesNamed(parts, 'decision')).flatMap(({ reference }) => asText(reference) ?? []),
    }));
  return {
    module: text('module'),
    state: text('state'),
    started: text('started'),
    live: text('live'),
    calls: number('calls'),
    skipped: number('skipped'),
    waiting: number('waiting'),
    counts: Object.fromEntries(effectKinds.map((kind) => [kind, number(kind)])),
    actions,
  };
}

/** The answer to `$shadow` or `$shadow-report`. */
export function printShadow(entries: JsonObject[], asJson = false): void {
  const report = readReport(entries);
  if (asJson) return printJson(report);
  const { module, state = '', live, calls, skipped, waiting, counts, actions } = report;
  const width = String(calls).length;
  const rows = effectKinds.flatMap((kind) => [
    `  ${String(counts[kind]).padStart(width)} ${headings[kind]}`,
    ...actions
      .filter((action) => action.kind === kind)
      .map(({ name, count, examples }) => `${' '.repeat(width + 5)}${name} (${count}), as in ${examples[0]}`),
  ]);
  const lines = [
    `${module} ${states.get(state) ?? state}. ${live ? `The live version is ${live}.` : 'No version is live.'}`,
    ...(calls > 0 ? [`Of ${counted(calls, 'call')}:`, ...rows] : ['It has run on no call since it was last changed.']),
    ...(waiting > 0 ? [`${counted(waiting, 'call is', 'calls are')} still to be run on this node.`] : []),
    ...(skipped > 0 ? [`${counted(skipped, 'call was', 'calls were')} skipped, to keep live calls quick.`] : []),
  ];
  console.log(printable(lines.join('\n')));
}
