/** Advice quotes what patients and users wrote, so none of it may become a link, an image, HTML or a heading. Lists may. */
export function asMarkdown(text: string): string {
  return text
    .replace(/[\\`*_[\]<>&~|#]/g, '\\$&')
    .split(/\r\n?|\n/)
    .map((line) => line.trim().replace(/^[=-](?=[\s=-]*$)/, '\\$&'))
    .join('\n');
}

const longestSummary = 139;

/** One line, of fewer than 140 characters however they are counted. */
export function asSummary(text: string): string {
  const line = text.replace(/\s+/g, ' ').trim();
  if (line.length <= longestSummary) return line;
  return `${line.slice(0, longestSummary - 1).replace(/[\uD800-\uDBFF]$/, '')}…`;
}
