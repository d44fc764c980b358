import { anyType } from '../../chart/searches.js';
import { job, modulesAmong, onlyModule } from '../../engine/job.js';
import { asObject, asText, compact, type Resource } from '../../fhir/json.js';
import { messageOf } from '../../fhir/outcome.js';
import { labelOf, typeAndId } from '../../fhir/references.js';
import { evaluateOrFail } from '../../guidance/evaluate.js';
import type { GuidanceRequest } from '../../guidance/guidance.js';
import { expectsR4, type LoadedModule } from '../../guidance/loaded-program.js';
import { bindingsOf, plainContext } from '../../operations/hooks/context-arguments.js';
import type { ChartRow } from './charts.js';
import { findingsOf, ofMessage } from './findings.js';
import { History, type ChartThen } from './history.js';
import { Moment } from './moment.js';
import { occasionsIn, skipped, type Selection } from './occasions.js';
import { asR4, readChart } from './read-chart.js';
import type { Outcome } from './report.js';
import type { Scope } from './scope.js';

export interface Terms extends Scope, Selection {
  /** The clock of a module that is not on orders. */
  now: string;
  /** Whether the user set that clock, and so wants the chart as it stood then. */
  isPast: boolean;
  absentTypes: string[];
}

export interface Share {
  terms: Terms;
  rows: ChartRow[];
  /** Which of the patient's orders to start at, oldest first. */
  first: number;
}

/**
 * Evaluates one patient, or some of their orders. It is given the program once for each evaluation, so that each has
 * its own time limit, and the pool fails only the one that ran away.
 */
export default job<Share, Outcome[]>(async ({ terms, rows, first }, programs) => {
  const entries = readChart(rows);
  const historyOf = () => {
    const toR4 = programs.every(({ logic }) => expectsR4(logic));
    return new History(toR4 ? asR4(entries) : entries, terms.reads);
  };
  if (terms.orderTypes.length === 0) {
    const moment = terms.isPast ? Moment.at(terms.now, terms.timeZone, new Map()) : undefined;
    if (moment?.isLater(patientIn({ entries })?.birthDate)) return [skipped('unborn')];
    const chart = moment ? historyOf().at(moment) : { entries, guesses: [] };
    return [await outcomeOf(onlyModule(programs), chart, terms.now, terms)];
  }

  const history = historyOf();
  const { occasions, skips } = occasionsIn(history, terms);
  const outcomes = first === 0 ? skips : [];
  for (const [index, program] of modulesAmong(programs).entries()) {
    const occasion = occasions[first + index];
    if (!occasion) break;
    const { order, date, resource, moment } = occasion;
    outcomes.push({ order, date, ...(await outcomeOf(program, history.at(moment, resource), moment.now, terms)) });
  }
  return outcomes;
});

const patientIn = ({ entries }: Pick<ChartThen, 'entries'>) =>
  entries.find(({ resource }) => resource.resourceType === 'Patient')?.resource;

async function outcomeOf(program: LoadedModule, chart: ChartThen, now: string, terms: Terms): Promise<Outcome> {
  try {
    const guidance = await evaluateOrFail(program, requestFor(program, chart, now, terms));
    return { status: guidance.status, findings: [...findingsOf(guidance, program), ...chart.guesses] };
  } catch (error) {
    return { status: 'failure', findings: [ofMessage('failures', messageOf(error))] };
  }
}

const referenceIn = (order: Resource | undefined, element: string) => asText(asObject(order?.[element])?.reference);

/** What the hook's call would have been, with a prefetch of everything. */
function requestFor({ module }: LoadedModule, chart: ChartThen, now: string, terms: Terms): GuidanceRequest {
  const { hook, ordersField, absentTypes } = terms;
  const { entries, draft } = chart;
  const encounter = referenceIn(draft, 'encounter');
  const encounterId = encounter && (typeAndId(encounter) ?? encounter).replace(/^(Encounter\/|urn:uuid:)/, '');
  const context = compact({
    patientId: patientIn(chart)?.id,
    encounterId,
    userId: referenceIn(draft, 'requester'),
    selections: draft && hook === 'order-select' ? [labelOf(draft)] : undefined,
    ...(draft &&
      ordersField && { [ordersField]: { resourceType: 'Bundle', type: 'collection', entry: [{ resource: draft }] } }),
  });
  const [binding] = bindingsOf(module, { context, orders: draft && [draft], answers: [] });
  // A hook would not have called the module at all, and an evaluation with no order must not pass for one with it.
  if (!binding) throw new Error(`${module.id} has no parameter that takes a ${draft?.resourceType}.`);
  return {
    now,
    clockIsOurs: !draft && !terms.isPast,
    parameters: binding.parameters,
    context: plainContext(context),
    data: {
      entries,
      searches: [{ type: anyType, query: [], complete: true }],
      warnings: [],
      absentTypes,
      gathered: true,
    },
    encounter: encounterId && `Encounter/${encounterId}`,
    event: hook === undefined ? undefined : { type: 'named-event', name: hook },
    strict: false,
  };
}
