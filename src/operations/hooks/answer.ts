import { compact, withoutDuplicates } from '../../fhir/json.js';
import { operationOutcome, type Issue } from '../../fhir/outcome.js';
import { labelOf } from '../../fhir/references.js';
import type { Decision } from '../../store/decisions.js';
import { cardsOf, type Card, type NamedCard } from './cards/cards.js';
import { causesOf, hasFailed, issuerOf, type Check } from './check.js';
import { shapedForEpic } from './cards/epic.js';
import { noticeOf } from './cards/notice.js';
import { outputsNamed, rated, readRating, withOwnRating } from './ratings.js';
import { likenessOf } from './repeats.js';
import { explainNotOnRecord, explainUnchecked } from './cards/unchecked.js';

export interface Circumstances {
  /** Cairn's own URL. */
  origin: string;
  /** Whether the service is the one for all of a hook's modules. */
  isJoint: boolean;
  /** The modules that were left out, since they can give no answer. */
  heldOut: string[];
  isEpic: boolean;
  /** Who is told, and of whom. Only where an overridden card is not to be shown again. */
  audience?: string[];
}

export interface HookAnswer {
  status: 200 | 412 | 422 | 500;
  body: string;
  decisions: Decision[];
}

const severities: Card['indicator'][] = ['critical', 'warning', 'info'];

/** Of GAO's outcomes that give a rating, the gravest first. */
const gravities = ['outside', 'within', 'noguidelines'];

const ratingOf = ({ guidance }: Check) => readRating(outputsNamed(guidance, 'result')[0]);

/** An empty list of cards means that everything was checked and nothing found. It never stands for an error. */
export function answerOf(checks: Check[], circumstances: Circumstances): HookAnswer {
  const { origin, isJoint, heldOut, isEpic, audience } = circumstances;
  const systemActions = ratingsOf(checks);
  const failed = checks.filter(hasFailed);
  // Most EHRs show nothing of a refusal, so the joint service says it in a card as long as any module ran.
  const hasNothingElse = isJoint
    ? failed.length === checks.length
    : systemActions.length === 0 && checks.every(({ guidance }) => guidance.actions.length === 0);
  if (failed.length > 0 && hasNothingElse)
    return { ...refusalOf(failed), decisions: checks.map(({ decision }) => decision) };

  const shown = checks.flatMap((check) => adviceOf(check, origin));
  const unadvised = checks.filter(({ decision }) => !shown.some((held) => held.decision === decision.id));
  const notice = noticeOf(unadvised, origin, isJoint);
  const rank = ({ card }: NamedCard) => severities.indexOf(card.indicator);
  if (notice) shown.splice(isJoint || notice.card.indicator === 'info' ? shown.length : 0, 0, notice);
  if (isJoint) shown.sort((a, b) => rank(a) - rank(b));
  if (isEpic) for (const held of shown) held.card = shapedForEpic(held.card);

  const ratings = systemActions.length > 0 ? { systemActions } : {};
  const extension = compact({
    ...ratings,
    'urn:cairn:decisions': checks.map((check) => summaryOf(check, isJoint)),
    'urn:cairn:held-out': heldOut,
  });
  const cards = shown.map(({ card }) => card);
  return {
    status: 200,
    body: JSON.stringify({ cards, ...ratings, extension: checks.length + heldOut.length > 0 ? extension : undefined }),
    decisions: checks.map(({ decision }) => ({
      ...decision,
      cards: shown.filter((held) => held.decision === decision.id).map((held) => rowOf(held, audience)),
    })),
  };
}

/** An order has room for one rating, so of several modules' it gets the gravest. */
function ratingsOf(checks: Check[]) {
  const all = checks.flatMap((check) => {
    const [rating, { order, module, decision }] = [ratingOf(check), check];
    const resource = order && rating && rated(order, rating, module, decision.id);
    return resource ? { order, resource, gravity: gravities.indexOf(rating.outcome) } : [];
  });
  return [...new Set(all.map(({ order }) => order))].map((order) => {
    const gravest = all.filter((held) => held.order === order).reduce((a, b) => (b.gravity < a.gravity ? b : a));
    return { type: 'update', description: 'Record the appropriateness rating', resource: gravest.resource };
  });
}

function refusalOf(failed: Check[]): Omit<HookAnswer, 'decisions'> {
  const issues = failed.flatMap(({ guidance, decision }): Issue[] => {
    const { status, unchecked = [], notOnRecord = [] } = guidance;
    const missing = unchecked.length > 0 ? `Missing: ${explainUnchecked(unchecked)}` : '';
    const message = ['No advice can be given.', missing, explainNotOnRecord(notOnRecord)].filter(Boolean).join(' ');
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

function adviceOf(check: Check, origin: string): NamedCard[] {
  const { guidance, decision, module } = check;
  const { actions, unchecked = [], notOnRecord = [] } = guidance;
  const caveats = { unchecked: explainUnchecked(unchecked), notOnRecord: explainNotOnRecord(notOnRecord) };
  const cards = actions.flatMap((action) => cardsOf(action, issuerOf(check, origin), caveats));
  for (const suggestion of cards.flatMap(({ card }) => card.suggestions ?? []))
    suggestion.actions = suggestion.actions.map((change) => withOwnRating(change, guidance, module, decision.id));
  return cards;
}

function summaryOf(check: Check, isJoint: boolean) {
  const { guidance, decision, order, module } = check;
  const { outcome, score } = ratingOf(check) ?? {};
  const questions = outputsNamed(guidance, 'questions');
  return {
    id: decision.id,
    module: isJoint ? module.id : undefined,
    status: guidance.status,
    order: order && labelOf(order),
    outcome,
    score,
    questions: questions.length > 0 ? questions : undefined,
  };
}

function rowOf({ card, action }: NamedCard, audience: string[] | undefined) {
  const { uuid, suggestions = [] } = card;
  const labels = Object.fromEntries(suggestions.map((suggestion) => [suggestion.uuid, suggestion.label]));
  return {
    uuid,
    action,
    suggestions: JSON.stringify(labels),
    likeness: (audience && likenessOf(card, audience)) ?? null,
  };
}
