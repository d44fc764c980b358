import type { Expression } from 'cql-execution';
import type { Node } from '../elm/elm.js';
import { find } from '../elm/outline.js';
import { evaluationOf } from '../evaluation.js';
import { isObserved, locatorOf } from '../observer.js';
import { toValue } from '../results.js';
import { Corrected, type Site } from './corrected.js';
import { knownType } from './type-tests.js';

/** Wraps a built node so that it reports to the run's observer, if it is an arm, a reference or a definition's body. */
export function observed(built: Expression, node: Node, isArm: boolean, site: Site): Expression {
  if (!isObserved(site.library)) return built;
  const { declaration } = site;
  const library = site.library.name ?? '';
  const used = node.type === 'ExpressionRef' ? find(site.library, 'definition', node) : undefined;
  const isBody = node === declaration.expression && declaration.type !== 'FunctionDef';
  if (!used && !isArm && !isBody) return built;

  return new Corrected(built.locator, (ctx) => {
    const { watch } = evaluationOf(ctx);
    const plainly = () => built.execute(ctx);
    if (!watch) return plainly();
    if (isArm) watch.observer.branch?.({ library, locator: locatorOf(node) ?? '' });
    const evaluate = used ? () => watch.use(used.library.name ?? '', used.target.name, plainly) : plainly;
    if (!isBody) return evaluate();
    const about = { library, name: declaration.name, locator: declaration.locator };
    return watch.definition(about, evaluate, (result) => toValue(result, knownType(node)));
  });
}
