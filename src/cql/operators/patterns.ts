// CQL's regular expressions, which are PCRE's, as JavaScript's.
import { LRUCache } from 'lru-cache';

const punctuation = '\\x21-\\x2f\\x3a-\\x40\\x5b-\\x60\\x7b-\\x7e';

const posixClasses = new Map(
  Object.entries({
    alnum: 'a-zA-Z0-9',
    alpha: 'a-zA-Z',
    ascii: '\\x00-\\x7f',
    blank: ' \\t',
    cntrl: '\\x00-\\x1f\\x7f',
    digit: '0-9',
    graph: '\\x21-\\x7e',
    lower: 'a-z',
    print: '\\x20-\\x7e',
    punct: punctuation,
    space: ' \\t-\\r',
    upper: 'A-Z',
    word: '\\w',
    xdigit: '0-9a-fA-F',
  }),
);

const refusal = (pattern: string, why: string) => new Error(`The pattern '${pattern}' cannot be used: ${why}.`);

/** An escape, or a whole set in brackets, in which a `]` that comes first is plain. */
const parts = /\\[^]|\[(\^?)(\]?(?:\[([:.=])\^?\w+\3\]|\\[^]|[^\]\\])*)\]/g;

/** PCRE lets any punctuation be escaped; JavaScript's Unicode mode does not. */
const plainEscape = (escape: string) =>
  new RegExp(`[ ${punctuation}]`).test(escape.charAt(1)) ? `\\x${escape.charCodeAt(1).toString(16)}` : escape;

function membersOfSet(members: string, pattern: string): string {
  if (/^:\w+:$/.test(members)) throw refusal(pattern, `a POSIX class goes inside a set, as in [[${members}]]`);
  return members.replace(/\\[^]|\[([:.=])(\^?\w+)\1\]|&&\[|^\]/g, (part, mark?: string, name?: string) => {
    if (part.startsWith('\\')) return plainEscape(part);
    if (part === ']') return '\\x5d';
    const known = mark === ':' ? posixClasses.get(name ?? '') : undefined;
    if (known === undefined) throw refusal(pattern, `${part} in a set is not supported`);
    return known;
  });
}

/** Single-line mode, and Unicode where the pattern allows. A leading `(?i)` or `(?m)` is read as in PCRE. */
function compilePattern(pattern: string): RegExp {
  const [prefix = '', modes = ''] = /^\(\?([ims]+)\)/.exec(pattern) ?? [];
  const flags = [...new Set(`gs${modes}`)].join('');
  const source = pattern
    .slice(prefix.length)
    .replace(parts, (part, negation?: string, members?: string) =>
      members === undefined ? plainEscape(part) : `[${negation}${membersOfSet(members, pattern)}]`,
    );
  // Outside Unicode mode, an escape such as \A or \Q would silently match the letter.
  const [escape] = /\\[^bBdDsSwWfnrtvx\d]/.exec(source) ?? [];
  for (const mode of escape ? ['u'] : ['u', '']) {
    try {
      return new RegExp(source, flags + mode);
    } catch {
      continue;
    }
  }
  throw refusal(
    pattern,
    `it is not a valid regular expression, or has a form${escape ? ` such as ${escape}` : ''} that is not supported`,
  );
}

const patterns = new LRUCache<string, RegExp>({ max: 500, memoMethod: compilePattern });

export const regex = (pattern: string) => patterns.memo(pattern);
