import { withoutDuplicates } from '../../fhir/json.js';
import type { Issue } from '../../fhir/outcome.js';
import { fhirModel, type FhirModel } from '../data/model.js';
import { childrenOf, positionOf, type QueryNode, type Statement } from '../elm/elm.js';
import { bodyOf, insideQuery, type Place } from '../elm/origins.js';
import { defaultFhirVersion, fhirVersionOf, outlineOf, type Outline } from '../elm/outline.js';
import type { CompiledLibrary } from '../library.js';
import { checkBoundCodes } from './bound-codes.js';
import type { Finding } from './check.js';
import { checkChoices } from './choices.js';
import { checkConceptEquality } from './concept-equality.js';
import { checkWrittenCodes, findingsOfCode, findingsOfCoding } from './written-codes.js';

const allChecks = [checkConceptEquality, checkChoices, checkBoundCodes, checkWrittenCodes];

/** What compiles but cannot do what its author meant, in a library's own declarations and statements. */
export function lintLibrary(compiled: CompiledLibrary): Issue[] {
  const library = outlineOf(compiled);
  const model = fhirModel(fhirVersionOf(library) ?? defaultFhirVersion);
  const { codeSystems, codes, statements } = library.elm;
  return withoutDuplicates([
    ...(codeSystems?.def ?? []).flatMap((def) => issuesAt(library, def, findingsOfCoding({ system: def.id }))),
    ...(codes?.def ?? []).flatMap((def) => issuesAt(library, def, findingsOfCode(library, def.codeSystem, def.id))),
    ...(statements?.def ?? []).flatMap((statement) => lintStatement(statement, library, model)),
  ]);
}

/** The choices of which a value may be passed over. They are told at every upload, even of a draft. */
export function lintChoices(compiled: CompiledLibrary): Issue[] {
  const library = outlineOf(compiled);
  const model = fhirModel(fhirVersionOf(library) ?? defaultFhirVersion);
  const issues = library.elm.statements?.def?.flatMap((one) => lintStatement(one, library, model, [checkChoices]));
  return withoutDuplicates(issues ?? []).map((issue) => ({ ...issue, severity: 'warning' }));
}

/** ELM without locators can only name the declaration. */
export function issuesAt(library: Outline, at: { name: string; locator?: string }, findings: Finding[]): Issue[] {
  const position = positionOf(at.locator, library.name);
  const where = position ? { position } : { element: `${library.name ?? 'The library'}, "${at.name}"` };
  return findings.map((finding) => ({ ...finding, ...where }));
}

function lintStatement(statement: Statement, library: Outline, model: FhirModel, checks = allChecks): Issue[] {
  const places: (Place & { locator?: string })[] = [];
  const visit = (place: Place, outerLocator: string | undefined) => {
    const { locator = outerLocator } = place.node;
    places.push({ ...place, locator });
    for (const inner of placesBelow(place)) visit(inner, locator);
  };
  const body = bodyOf(statement, library, model);
  if (body) visit(body, statement.locator);
  return places.flatMap(({ locator, ...place }) => {
    const findings = checks.flatMap((check) => check(place, { model, statement: places }));
    return issuesAt(library, { name: statement.name, locator }, findings);
  });
}

function placesBelow(place: Place): Place[] {
  const under = (outer: Place, clauses: object) => childrenOf(clauses).map((node) => ({ ...outer, node }));
  if (place.node.type !== 'Query') return under(place, place.node);
  const { source, sort, ...clauses } = place.node as QueryNode;
  const sorting = { ...place, variables: new Map(place.variables).set('$this', place) };
  return [...under(place, source), ...under(insideQuery(place), clauses), ...under(sorting, { sort })];
}
