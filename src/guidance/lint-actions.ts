import { fhirModel } from '../cql/data/model.js';
import { childrenOf, type Node, type Statement } from '../cql/elm/elm.js';
import { bodyOf } from '../cql/elm/origins.js';
import { defaultFhirVersion, fhirVersionOf, outlineOf, type Outline } from '../cql/elm/outline.js';
import type { CompiledLibrary } from '../cql/library.js';
import { issuesAt } from '../cql/lint/lint.js';
import { withoutDuplicates } from '../fhir/json.js';
import { nearestTo } from '../fhir/model/near-miss.js';
import type { Issue } from '../fhir/outcome.js';
import { reservedNames } from '../knowledge/module.js';
import { lintActionTuples } from './lint-action-tuples.js';

/** Why a module's main library would give no actions, or fail to. `outputs` are the names that the module reads itself. */
export function lintActions(compiled: CompiledLibrary, outputs: readonly string[] = []): Issue[] {
  const library = outlineOf(compiled);
  const model = fhirModel(fhirVersionOf(library) ?? defaultFhirVersion);
  const definition = library.declared.definition.get('Actions');
  const actions = definition && bodyOf(definition, library, model);
  return withoutDuplicates([...misnamed(library, outputs), ...(actions ? lintActionTuples(actions, model) : [])]);
}

function misnamed(library: Outline, outputs: readonly string[]): Issue[] {
  const statements = library.elm.statements?.def ?? [];
  const missing = reservedNames.filter((name) => !library.declared.definition.has(name));
  return statements.flatMap((statement) => {
    const { name } = statement;
    const meant = reservedNames.includes(name) ? name : nearestTo(name, reservedNames);
    if (meant === undefined || !missing.includes(meant) || outputs.includes(name)) return [];
    // What other statements use has a purpose of its own, whatever its name.
    if (statements.some(({ expression }) => expression && refersTo(expression, statement))) return [];
    const message =
      statement.type === 'FunctionDef'
        ? `"${name}" is a function, which Cairn never calls. Did you mean define "${meant}": with no operands?`
        : `Cairn never reads "${name}". Did you mean "${meant}"? The name must be exact.`;
    return issuesAt(library, statement, [{ severity: 'error', code: 'invalid', message }]);
  });
}

function refersTo(node: Node, statement: Statement): boolean {
  const kind = statement.type === 'FunctionDef' ? 'FunctionRef' : 'ExpressionRef';
  const isReference = node.type === kind && node.name === statement.name && node.libraryName === undefined;
  return isReference || childrenOf(node).some((child) => refersTo(child, statement));
}
