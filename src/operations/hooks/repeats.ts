import { asList, type JsonObject, type Resource } from '../../fhir/json.js';
import { hashOf } from '../../knowledge/hash.js';
import type { Cards } from '../../store/cards.js';
import type { Decision } from '../../store/decisions.js';
import type { Card } from './cards/cards.js';

/**
 * Equal for the same words on the same thing, to the same user about the same patient. So a card whose facts have
 * changed is shown again. One that is critical, or only says what was not checked, is always shown.
 */
export function likenessOf({ indicator, summary, detail = '', source, overrideReasons }: Card, audience: string[]) {
  if (indicator === 'critical' || !overrideReasons) return undefined;
  return hashOf(...audience, source.topic.code, indicator, summary, detail);
}

type Overrides = Awaited<ReturnType<Cards['overridden']>>;

function withNotes(decision: Decision, overrides: Overrides): Decision {
  const notes = (decision.cards ?? []).flatMap(({ action, likeness }): JsonObject[] => {
    const override = overrides.get(likeness ?? '');
    if (!override) return [];
    const extension = [
      { url: 'action', valueString: action },
      { url: 'overridden', valueDateTime: override.occurred },
      { url: 'decision', valueReference: { reference: `GuidanceResponse/${override.decision}` } },
    ];
    return [{ url: 'urn:cairn:extension:not-shown', extension }];
  });
  if (notes.length === 0) return decision;
  const response = JSON.parse(decision.response) as Resource;
  return {
    ...decision,
    response: JSON.stringify({ ...response, extension: [...asList(response.extension), ...notes] }),
    cards: decision.cards?.filter(({ likeness }) => !overrides.has(likeness ?? '')),
  };
}

/** The answer without the cards that its user has overridden lately. It says so, and so do the records. */
export async function withoutRepeats<Answer extends { body: string; decisions: Decision[] }>(
  answer: Answer,
  cards: Cards,
  hours: number,
): Promise<Answer> {
  const rows = answer.decisions.flatMap(({ id, cards = [] }) => cards.map((row) => ({ ...row, decision: id })));
  const since = new Date(Date.now() - hours * 3_600_000).toISOString();
  const overrides = await cards.overridden(
    rows.flatMap(({ likeness }) => likeness ?? []),
    since,
  );
  const repeats = rows.filter(({ likeness }) => overrides.has(likeness ?? ''));
  if (repeats.length === 0) return answer;
  const body = JSON.parse(answer.body) as { cards: JsonObject[]; extension: JsonObject };
  body.cards = body.cards.filter(({ uuid }) => !repeats.some((row) => row.uuid === uuid));
  body.extension['urn:cairn:not-shown'] = repeats.map(({ decision, action }) => ({ decision, action }));
  const decisions = answer.decisions.map((decision) => withNotes(decision, overrides));
  return { ...answer, body: JSON.stringify(body), decisions };
}
