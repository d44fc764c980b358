import { filterOf } from '../../chart/requirements.js';
import type { Run, RunInputs } from '../../cql/logic.js';
import type { Value } from '../../cql/value.js';
import { targetOf } from '../../fhir/data-requirement.js';
import type { Issue } from '../../fhir/outcome.js';
import type { LinkedAction } from '../../knowledge/forms/link.js';
import type { Trigger } from '../../knowledge/trigger.js';
import type { GuidanceRequest } from '../guidance.js';
import type { LoadedModule } from '../loaded-program.js';
import { eachBinding, requirementsNamed, type Conclusion } from '../run-logic.js';
import { applyActions } from './apply-actions.js';

type Inputs = Omit<RunInputs, 'parameters'>;

const changes = ['data-added', 'data-modified', 'data-removed'];

/** With no event, as in `$apply`, every action is considered. */
function isFired(trigger: Trigger, { event }: GuidanceRequest, inputs: Inputs): boolean {
  if (!event) return true;
  if (trigger.type !== event.type && !(trigger.type === 'data-changed' && changes.includes(event.type))) return false;
  if (trigger.type === 'named-event') return trigger.name === event.name;
  const { resource } = event;
  if (!resource || trigger.data.length === 0) return true;
  return trigger.data.some(
    (data) => data.type === resource.resourceType && filterOf(data, inputs.chart, inputs)(resource),
  );
}

function practitionerOf({ context }: GuidanceRequest): string | undefined {
  const references = context.flatMap((argument) =>
    argument.kind === 'value' && ['practitioner', 'initiatingPerson'].includes(argument.name)
      ? (targetOf(argument.json) ?? [])
      : [],
  );
  return references.find((reference) => !/(^|\/)(Patient|RelatedPerson)\//.test(reference));
}

/** Applies the declared actions of a rule or a plan. Messages are added as they arise. */
export async function concludePlan(
  { module, logics }: LoadedModule,
  actions: LinkedAction[],
  inputs: Inputs,
  { request, patient, bound }: { request: GuidanceRequest; patient?: string; bound: Map<string, Value[]> },
  messages: Issue[],
): Promise<Conclusion> {
  const withheld: Conclusion['withheld'] = [];
  const conclusion: Conclusion = { actions: [], outputs: [], required: [], requested: [], withheld };
  for (const parameters of eachBinding(module, bound)) {
    const started = [...logics].map(([key, logic]) => ({ key, logic, run: logic.start({ ...inputs, parameters }) }));
    const runs = new Map<string, Run>(started.map(({ key, run }) => [key, run]));
    const asked = async (name: string) => {
      const requirements = [];
      for (const { logic, run } of started) requirements.push(...(await requirementsNamed(name, logic, run)));
      return requirements;
    };
    try {
      conclusion.required.push(...(await asked('Data Required')));
      if (conclusion.required.length > 0) continue;
      conclusion.requested.push(...(await asked('Data Requested')));
      const applied = await applyActions(actions, {
        valueOf({ logic, definition }) {
          const run = runs.get(logic);
          if (!run) throw new Error(`The logic of "${definition}" is not loaded.`);
          return run.evaluate(definition);
        },
        isFired: (trigger) => isFired(trigger, request, inputs),
        parties: { patient, encounter: request.encounter, practitioner: practitionerOf(request) },
        dialect: module.dialect,
        withheld,
      });
      conclusion.actions.push(...applied);
    } finally {
      messages.push(...started.flatMap(({ run }) => run.messages));
    }
  }
  return conclusion;
}
