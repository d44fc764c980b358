import type { Impact } from '../../operations/review/impact-call.js';

const headings: Record<keyof Impact['counts'], string> = {
  unchanged: 'would get the same actions',
  gained: 'would gain an action',
  lost: 'would lose an action',
  changed: 'would have an action changed',
  failed: 'would fail, or need more data',
  unjudged: 'could not be judged: the draft needs data that was not kept',
};

export function printImpact({ decisions, total, counts, examples }: Impact): string {
  const width = String(decisions).length;
  const rows = (Object.keys(headings) as (keyof typeof headings)[]).flatMap((kind) => [
    `  ${String(counts[kind]).padStart(width)} ${headings[kind]}`,
    ...examples
      .filter((example) => example.kind === kind)
      .map(({ decision, detail }) => `${' '.repeat(width + 5)}GuidanceResponse/${decision}: ${detail}`),
  ]);
  return [`Of ${decisions}${decisions < total ? ` (the newest of ${total})` : ''} decisions:`, ...rows].join('\n');
}
