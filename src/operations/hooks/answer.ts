import type { Fetched } from '../../ehr/wanted.js';
import { labelOf } from '../../fhir/chart.js';
import type { Requirement } from '../../fhir/data-requirement.js';
import { asObject, asObjects, asText, withoutDuplicates, type Resource } from '../../fhir/json.js';
import { liftedTypes } from '../../fhir/lift/lift.js';
import { describeIssue, operationOutcome, type Issue } from '../../fhir/outcome.js';
import type { Guidance } from '../../guidance/guidance.js';
import type { Module } from '../../knowledge/module.js';
import type { Decided } from '../../records/decide.js';
import type { Decision } from '../../store/decisions.js';
import { cardsOf, notCheckedCard, type NamedCard } from './cards.js';
import { outputsNamed, rated, readRating, withOwnRating } from './ratings.js';
import { explainUnchecked, nameUnchecked } from './unchecked.js';

/** One evaluation within a call. */
export interface Check extends Decided {
  order?: Resource;
  /** The types that the logic looked for. */
  retrieved: Set<string>;
}

export interface Circumstances {
  module: Module;
  /** Cairn's own URL. */
  origin: string;
  /** The data that is asked of the client, as against what the logic asks for when it runs. */
  needs: Requirement[];
  failures: Fetched['failures'];
}

export interface HookAnswer {
  status: 200 | 412 | 422 | 500;
  body: string;
  decisions: Decision[];
}

const hasFailed = ({ guidance: { status } }: Check) => status === 'failure' || status === 'data-required';

const ratingOf = ({ guidance }: Check) => readRating(outputsNamed(guidance, 'result')[0]);

const causesOf = ({ messages }: Guidance) =>
  messages.filter(({ severity, code }) => severity === 'error' || code === 'required');

/** An empty list of cards means that everything was checked and nothing found. It never stands for an error. */
export function answerOf(checks: Check[], circumstances: Circumstances): HookAnswer {
  const said = new Set<string>();
  const carded = checks.map((check) => ({ check, cards: cardsFor(check, circumstances, said) }));
  const systemActions = checks.flatMap((check) => {
    const [rating, { order, decision }] = [ratingOf(check), check];
    const resource = order && rating && rated(order, rating, circumstances.module, decision.id);
    return resource ? { type: 'update', description: 'Record the appropriateness rating', resource } : [];
  });

  const failed = checks.filter(hasFailed);
  if (failed.length > 0 && systemActions.length === 0 && checks.every(({ guidance }) => guidance.actions.length === 0))
    return { ...refusalOf(failed, circumstances), decisions: checks.map(({ decision }) => decision) };

  const ratings = systemActions.length > 0 ? { systemActions } : {};
  const extension = { ...ratings, 'urn:cairn:decisions': checks.map(summaryOf) };
  const cards = carded.flatMap((held) => held.cards.map(({ card }) => card));
  return {
    status: 200,
    body: JSON.stringify({ cards, ...ratings, extension: checks.length > 0 ? extension : undefined }),
    decisions: carded.map((held) => ({ ...held.check.decision, cards: held.cards.map(rowOf) })),
  };
}

function refusalOf(failed: Check[], { failures }: Circumstances): Omit<HookAnswer, 'decisions'> {
  const issues = failed.flatMap(({ guidance, decision }): Issue[] => {
    const { status, requirements } = guidance;
    const message = `No advice can be given. Missing: ${explainUnchecked(requirements, failures)}`;
    return [
      ...(status === 'data-required' ? [{ severity: 'error', code: 'required', message } as const] : []),
      ...causesOf(guidance).map((issue) => ({
        ...issue,
        message: issue.message.replace(/ Send it in input\w+\.$/, ''),
      })),
      { severity: 'information', code: 'informational', message: `See GuidanceResponse/${decision.id}.` },
    ];
  });
  return { status: statusOf(failed), body: JSON.stringify(operationOutcome(withoutDuplicates(issues))) };
}

/** Logic that stopped at malformed data has not failed: the fault is the client's to mend. */
function statusOf(failed: Check[]): HookAnswer['status'] {
  const failures = failed.filter(({ guidance }) => guidance.status === 'failure');
  if (failures.length === 0) return 412;
  return failures.every(({ guidance }) => causesOf(guidance).some(({ code }) => code === 'structure')) ? 422 : 500;
}

/** `said` holds the notices that the call's earlier orders have raised, so that each is shown once. */
function cardsFor(check: Check, circumstances: Circumstances, said: Set<string>): NamedCard[] {
  const { guidance, decision, order } = check;
  const { module, origin, failures } = circumstances;
  const issuer = { module, origin, decision: decision.id };
  const { requirements, actions, status, doubts = [] } = guidance;
  const unknown = requirements.length > 0 ? [explainUnchecked(requirements, failures)] : [];
  const caveat = [...unknown, ...doubts].join(' ') || undefined;

  if (hasFailed(check)) {
    const cause = status === 'failure' ? causesOf(guidance).map(describeIssue).join('\n\n') : `Missing: ${caveat}`;
    return [
      notCheckedCard(issuer, 'warning', `Could not be checked: ${order ? nameOfOrder(order) : module.id}`, cause),
    ];
  }
  const cards = actions.flatMap((action) => cardsOf(action, issuer, caveat));
  for (const suggestion of cards.flatMap(({ card }) => card.suggestions ?? []))
    suggestion.actions = suggestion.actions.map((change) => withOwnRating(change, guidance, module, decision.id));
  if (cards.length > 0 || caveat === undefined || said.has(caveat)) return cards;
  if (doubts.length === 0 && !requirements.some((requirement) => couldMatter(requirement, check, circumstances)))
    return [];

  said.add(caveat);
  const text = `Nothing was found in the data at hand, but this was not checked: ${caveat}`;
  return [
    notCheckedCard(
      issuer,
      'info',
      `Not checked: ${unknown.length > 0 ? nameUnchecked(requirements) : 'some data could not be used'}`,
      text,
    ),
  ];
}

/** A verdict may rest on any of it. Where no rule applied, only what the logic looked for or asked for can matter. */
function couldMatter(requirement: Requirement, check: Check, { needs }: Circumstances): boolean {
  const { type } = requirement;
  const outcome = ratingOf(check)?.outcome;
  if (outcome !== undefined && outcome !== 'noguidelines') return true;
  if (type === 'Patient') return outcome === undefined;
  return !needs.includes(requirement) || [type, ...liftedTypes(type)].some((held) => check.retrieved.has(held));
}

function nameOfOrder(order: Resource): string {
  const concept = asObject(order.code ?? order.medicationCodeableConcept ?? order.medicationReference);
  return asText(concept?.text ?? concept?.display ?? asObjects(concept?.coding)[0]?.display) ?? labelOf(order);
}

function summaryOf(check: Check) {
  const { guidance, decision, order } = check;
  const { outcome, score } = ratingOf(check) ?? {};
  const questions = outputsNamed(guidance, 'questions');
  return {
    id: decision.id,
    status: guidance.status,
    order: order && labelOf(order),
    outcome,
    score,
    questions: questions.length > 0 ? questions : undefined,
  };
}

function rowOf({ card: { uuid, suggestions = [] }, action }: NamedCard) {
  const labels = Object.fromEntries(suggestions.map((suggestion) => [suggestion.uuid, suggestion.label]));
  return { uuid, action, suggestions: JSON.stringify(labels) };
}
