import { randomUUID } from 'node:crypto';
import { withoutDuplicates } from '../../../fhir/json.js';
import type { Card } from './cards.js';
import { asMarkdown } from './markdown.js';

export const isFromEpic = (extension: object | null | undefined) =>
  Object.keys(extension ?? {}).some((name) => name.startsWith('com.epic.cdshooks.'));

/**
 * Epic takes one action in a suggestion, and lets any of a card's suggestions be chosen.
 * So each action becomes a suggestion, and what the card's form can no longer say is said in its text.
 */
export function shapedForEpic(card: Card): Card {
  const { suggestions: offered, selectionBehavior, detail } = card;
  if (!offered) return card;
  const suggestions = withoutDuplicates(offered.flatMap(({ actions }) => actions)).map((action) => {
    const holders = offered.filter(({ actions }) =>
      actions.some((held) => JSON.stringify(held) === JSON.stringify(action)),
    );
    const alone = holders.find(({ actions }) => actions.length === 1);
    const isRecommended = holders.some((held) => held.isRecommended) || undefined;
    return {
      label: alone?.label ?? action.description,
      uuid: alone?.uuid ?? randomUUID(),
      isRecommended,
      actions: [action],
    };
  });
  const options = offered.map(({ actions }) =>
    actions.map(({ description }) => asMarkdown(description)).join(', and '),
  );
  const note =
    selectionBehavior === 'at-most-one' && offered.length > 1
      ? ['**Choose only one of these:**', ...options.map((option) => `- ${option}`)].join('\n')
      : options
          .filter((_, index) => offered[index]?.actions.length !== 1)
          .map((option) => `**These go together:** ${option}`)
          .join('\n\n');
  return {
    ...card,
    suggestions,
    selectionBehavior: 'any',
    detail: [detail, note].filter(Boolean).join('\n\n') || undefined,
  };
}
