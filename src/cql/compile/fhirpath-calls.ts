// Two of FHIRPath's functions that the compiler gets wrong, and is then given in another form.
import type { Issue } from '../../fhir/outcome.js';
import { operandsOf, type Elm, type Node } from '../elm/elm.js';
import { tokenize } from '../tokens.js';

export const isOverflow = (error: unknown) => error instanceof RangeError && error.message.includes('call stack');

/** The CQL with the name in each `.name(` replaced. */
function withCalls(cql: string, name: RegExp, replacement: string): string {
  const tokens = [...tokenize(cql)];
  const calls = tokens.filter(
    ({ kind, text }, at) =>
      kind === 'word' && name.test(text) && tokens[at - 1]?.text === '.' && tokens[at + 1]?.text === '(',
  );
  return calls.reduceRight(
    (all, { offset, text }) => all.slice(0, offset) + replacement + all.slice(offset + text.length),
    cql,
  );
}

type Translate<T> = (cql: string) => T & { elm: string; issues: Issue[] };

/** As long as either spelling, so that every position stays as it was. */
const standIn = 'dEsCeNdEnTs';

function restored(_key: string, value: unknown): unknown {
  const node = value as Node | null;
  if (node?.type !== 'FunctionRef' || node.name !== standIn) return value;
  const { locator, resultTypeSpecifier } = node;
  return { type: 'Descendents', source: operandsOf(node)[0], locator, resultTypeSpecifier };
}

/**
 * The compiler lists every type below the source of `descendents()`, and never finishes for FHIR, whose extensions hold
 * extensions. It is then given a function of ours to call, whose result is a `List<Any>`.
 */
function withDescendents<T>(cql: string, translate: Translate<T>) {
  try {
    return translate(cql);
  } catch (error) {
    const other = withCalls(cql, /^descend[ae]nts$/, standIn);
    if (!isOverflow(error) || other === cql) throw error;
    const result = translate(
      `${other}\ndefine private fluent function ${standIn}(source Any) returns List<Any>: external`,
    );
    const { library } = JSON.parse(result.elm, restored) as { library: Elm };
    const def = library.statements?.def?.filter(({ name }) => name !== standIn);
    return { ...result, elm: JSON.stringify({ library: { ...library, statements: { def } } }) };
  }
}

const fails = ({ issues }: { issues: Issue[] }) => issues.some(({ severity }) => severity === 'error');

/** The compiler takes `repeat()` on a single value for a list of lists. If that fails, the value is made a list. */
export function translateWithCalls<T>(cql: string, translate: Translate<T>) {
  const first = withDescendents(cql, translate);
  const other = fails(first) ? withCalls(cql, /^repeat$/, 'select({$this}).repeat') : cql;
  const second = other === cql ? first : withDescendents(other, translate);
  return fails(second) ? first : second;
}
