import { z } from 'zod';
import type { Engine } from '../../engine/engine.js';
import type { Payload } from '../../fhir/format.js';
import { errorIssue, FhirError, type Issue } from '../../fhir/outcome.js';
import { hashOf } from '../../knowledge/hash.js';
import { servicesOf, versionsAddressed } from '../../knowledge/releases/services.js';
import type { Feedback } from '../../store/cards.js';
import { readJsonBody } from './body.js';
import { jointServices } from './definition.js';

const epicReason = 'com.epic.cdshooks.feedback.overrideReason.reason';

const override = z.object({
  reason: z.object({ code: z.string().nullish(), display: z.string().nullish() }).nullish(),
  userComment: z.string().nullish(),
  extension: z.record(z.string(), z.unknown()).nullish(),
});

const item = z.object({
  card: z.string(),
  outcome: z.enum(['accepted', 'overridden']),
  outcomeTimestamp: z.iso.datetime({ offset: true }),
  acceptedSuggestions: z.array(z.object({ id: z.string() })).nullish(),
  overrideReason: override.nullish(),
  // As Epic writes it.
  overrideReasons: z.union([override, z.array(override)]).nullish(),
});

const schema = z.object({ feedback: z.array(item).max(1000) });

type Item = z.infer<typeof item>;

/** Stores each item that can be stored, once, and then refuses any that cannot. Sending the batch again is safe. */
export async function recordFeedback(engine: Engine, service: string, payload: Payload | undefined): Promise<void> {
  const { cards } = engine.store;
  const versions = [
    ...servicesOf(engine.catalog).flatMap((held) => (held.id === service ? held.versions : [])),
    ...versionsAddressed(engine.catalog, service),
  ];
  const isOwn = (module: string) =>
    jointServices.has(service) ||
    module.endsWith(`/${service}`) ||
    versions.some(({ artifact }) => artifact.path === module);
  const rows: Feedback[] = [];
  const issues: Issue[] = [];
  for (const [index, sent] of readJsonBody(payload, schema).feedback.entries()) {
    const card = await cards.read(sent.card);
    const issue =
      card && isOwn(card.module)
        ? faultOf(sent, Object.keys(JSON.parse(card.suggestions) as object))
        : errorIssue('not-found', `The service "${service}" has no card ${sent.card}.`);
    if (issue) issues.push({ ...issue, element: `feedback[${index}]` });
    else rows.push(...rowsOf(sent));
  }
  await cards.addFeedback(rows);
  if (issues.length > 0)
    throw new FhirError(issues.every(({ code }) => code === 'not-found') ? 'not-found' : 'unreadable', issues);
}

const acceptedIn = ({ outcome, acceptedSuggestions }: Item) =>
  outcome === 'accepted' ? [...new Set(acceptedSuggestions?.map(({ id }) => id))].sort() : [];

function faultOf(sent: Item, offered: string[]): Issue | undefined {
  const accepted = acceptedIn(sent);
  const unknown = accepted.find((id) => !offered.includes(id));
  if (unknown !== undefined) return errorIssue('value', `The card has no suggestion ${unknown}.`);
  if (sent.outcome === 'accepted' && accepted.length === 0 && offered.length > 0)
    return errorIssue('required', 'An accepted card needs its acceptedSuggestions.');
  return undefined;
}

/** One row for each reason given. */
function rowsOf(sent: Item): Feedback[] {
  const { card, outcome, outcomeTimestamp, overrideReason, overrideReasons } = sent;
  const reasons = [overrideReason ?? overrideReasons ?? []].flat();
  return (reasons.length > 0 ? reasons : [{}]).map(({ reason, userComment, extension }: z.infer<typeof override>) => {
    // A reason that the site defined in Epic comes in an extension.
    const ofEpic = (name: string) => {
      const value = extension?.[epicReason + name];
      return typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
    };
    const row = {
      card,
      outcome,
      occurred: new Date(outcomeTimestamp).toISOString(),
      accepted: outcome === 'accepted' ? JSON.stringify(acceptedIn(sent)) : null,
      reason_code: reason?.code ?? ofEpic('Category') ?? null,
      reason_display: reason?.display ?? ofEpic('Display') ?? ofEpic('Title') ?? null,
      comment: userComment ?? null,
    };
    return { ...row, digest: hashOf(JSON.stringify(row)) };
  });
}
