import { asObject, asObjects, asText, type Resource } from '../../../fhir/json.js';
import { describeIssue } from '../../../fhir/outcome.js';
import { labelOf } from '../../../fhir/references.js';
import { notCheckedCard, titleOf, type NamedCard } from './cards.js';
import { causesOf, hasFailed, issuerOf, type Check } from '../check.js';
import { explainNotOnRecord, explainUnchecked, nameUnchecked } from './unchecked.js';

function nameOfOrder(order: Resource): string {
  const concept = asObject(order.code ?? order.medicationCodeableConcept ?? order.medicationReference);
  return asText(concept?.text ?? concept?.display ?? asObjects(concept?.coding)[0]?.display) ?? labelOf(order);
}

function causeOf({ guidance }: Check): string {
  const { status, unchecked = [], notOnRecord = [] } = guidance;
  if (status === 'failure') return causesOf(guidance).map(describeIssue).join('\n\n');
  return [unchecked.length > 0 ? `Missing: ${explainUnchecked(unchecked)}` : '', explainNotOnRecord(notOnRecord)]
    .join(' ')
    .trim();
}

/** A call's one card that gives no advice: all that its evaluations without a card of their own could not check. */
export function noticeOf(checks: Check[], origin: string, isJoint: boolean): NamedCard | undefined {
  const failed = checks.filter(hasFailed);
  const ran = checks.filter((check) => !hasFailed(check));
  const doubts = ran.flatMap(({ guidance }) => guidance.unchecked ?? []);
  const facts = ran.flatMap(({ guidance }) => guidance.notOnRecord ?? []);
  const first =
    failed[0] ??
    ran.find(({ guidance }) => guidance.unchecked?.length) ??
    ran.find(({ guidance }) => guidance.notOnRecord?.length);
  if (!first) return undefined;

  const nameOf = ({ order, module }: Check) =>
    order ? nameOfOrder(order) + (isJoint ? ` (${titleOf(module)})` : '') : isJoint ? titleOf(module) : module.id;
  const paragraphs = [
    ...failed.map((check) => (failed.length > 1 ? `${nameOf(check)}: ${causeOf(check)}` : causeOf(check))),
    doubts.length > 0
      ? `There may be advice that could not be given, because this was not checked: ${explainUnchecked(doubts)}`
      : '',
    explainNotOnRecord(facts),
  ];
  const text = [...new Set(paragraphs)].filter(Boolean).join('\n\n');
  const issuer = issuerOf(first, origin);
  if (failed.length > 0)
    return notCheckedCard(
      issuer,
      'warning',
      `Could not be checked: ${[...new Set(failed.map(nameOf))].join(', ')}`,
      text,
    );
  const title = doubts.length > 0 ? `Not checked: ${nameUnchecked(doubts)}` : explainNotOnRecord(facts);
  return notCheckedCard(issuer, 'info', title, text);
}
