import { certain } from '../values/arithmetic.js';
import { binary, withAll, withTwo, type Operators } from './operator.js';
import { regex } from './patterns.js';
import { operandsOf } from './static-type.js';

type Text = string | null;

/** `$1` and `${name}` are groups, `$0` is the match, and a backslash makes the next character plain. */
const substitution = (text: string) =>
  text.replace(/\\([^])|\$\{(\w+)\}|\$0|\$(?!\d)/g, (token, plain?: string, name?: string) => {
    if (name) return /^\d/.test(name) ? `$${name}` : `$<${name}>`;
    return token === '$0' ? '$&' : (plain ?? '$').replace('$', '$$$$');
  });

/** Unlike `String.split`, leaves out what the pattern's groups capture. */
function splitOnMatches(text: string, pattern: string): string[] {
  const parts: string[] = [];
  let from = 0;
  for (const { 0: match, index } of text.matchAll(regex(pattern))) {
    if (match === '' && (index === from || index === text.length)) continue;
    parts.push(text.slice(from, index));
    from = index + match.length;
  }
  return [...parts, text.slice(from)];
}

export const strings: Operators = {
  Combine: (node) =>
    withTwo<Text[] | null, Text>([node.source, node.separator], (list, separator) => {
      const parts = list?.filter((part) => part != null);
      return parts?.length ? parts.join(separator ?? '') : null;
    }),
  Split: (node) =>
    withTwo<Text, Text>([node.stringToSplit, node.separator], (text, separator) =>
      text === null ? null : separator ? text.split(separator) : [text],
    ),
  SplitOnMatches: (node) =>
    withTwo<Text, Text>([node.stringToSplit, node.separatorPattern], (text, pattern) =>
      text === null ? null : pattern ? splitOnMatches(text, pattern) : [text],
    ),
  Matches: binary<string>((text, pattern) => text.search(regex(pattern)) >= 0),
  ReplaceMatches: (node) =>
    withAll<[Text, Text, Text]>(operandsOf(node), ([text, pattern, replacement]) =>
      text === null || pattern === null || replacement === null
        ? null
        : text.replace(regex(pattern), substitution(replacement)),
    ),
  Substring: (node) =>
    withAll<[Text, number | null, number | null]>(
      [node.stringToSub, node.startIndex, node.length],
      ([text, start, length]) => {
        [start, length].forEach(certain);
        if (text === null || start === null || start < 0 || (start > 0 && start >= text.length)) return null;
        return text.slice(start, length === null ? undefined : start + Math.max(length, 0));
      },
    ),
};
