import { compact, type JsonObject, type Resource } from '../../fhir/json.js';
import type { GuidanceStatus } from '../../guidance/guidance.js';

export interface ExplainedDefinition {
  /** `Library.Name`, with `#2` and so on when the logic ran once for each item of an order. */
  id: string;
  library: string;
  name: string;
  line?: number;
  source?: string;
  value: string;
  /** Its own time, without that of the definitions that it uses. */
  ms: number;
  uses: string[];
  /** The patient's resources that it retrieved or gave, as `Type/id`. */
  resources: string[];
}

/** An action, or the absence of one, and all that it rested on: the definitions nearest to it come first. */
export interface ExplainedOutcome {
  title: string;
  because?: string;
  definitions: string[];
  resources: string[];
}

export interface Explanation {
  status: GuidanceStatus;
  /** Whether running the record again gave what was recorded. If not, this explains the new run. */
  same: boolean;
  reservations: string[];
  messages: string[];
  actions: ExplainedOutcome[];
  absences: ExplainedOutcome[];
  definitions: ExplainedDefinition[];
  resources: { reference: string; resource: Resource }[];
  knowledge: { reference: string; name?: string; version?: string; hash: string }[];
}

const strings = (name: string, ...values: (string | undefined)[]) =>
  values.filter((value) => value).map((valueString) => ({ name, valueString }));

const outcome = (name: string) => (held: ExplainedOutcome) => ({
  name,
  part: [
    ...strings('title', held.title),
    ...strings('because', held.because),
    ...strings('definition', ...held.definitions),
    ...strings('evidence', ...held.resources),
  ],
});

const definition = (held: ExplainedDefinition): JsonObject => ({
  name: 'definition',
  part: [
    ...(['id', 'library', 'name', 'source', 'value'] as const).flatMap((name) => strings(name, held[name])),
    ...(held.line === undefined ? [] : [{ name: 'line', valueInteger: held.line }]),
    { name: 'milliseconds', valueDecimal: Number(held.ms.toFixed(3)) },
    ...strings('uses', ...held.uses),
    ...strings('evidence', ...held.resources),
  ],
});

export function writeExplanation(explanation: Explanation): Resource {
  return compact({
    resourceType: 'Parameters',
    parameter: [
      { name: 'status', valueCode: explanation.status },
      { name: 'same', valueBoolean: explanation.same },
      ...strings('reason', ...explanation.reservations),
      ...strings('message', ...explanation.messages),
      ...explanation.actions.map(outcome('action')),
      ...explanation.absences.map(outcome('noAction')),
      ...explanation.definitions.map(definition),
      ...explanation.resources.map(({ reference, resource }) => ({
        name: 'evidence',
        part: [...strings('reference', reference), { name: 'resource', resource }],
      })),
      ...explanation.knowledge.map((held) => ({
        name: 'knowledge',
        part: (['reference', 'name', 'version', 'hash'] as const).flatMap((name) => strings(name, held[name])),
      })),
    ],
  });
}
