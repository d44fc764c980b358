import { z } from 'zod';
import type { FhirModel } from '../cql/data/model.js';
import { isTested } from '../cql/elm/conditions.js';
import type { SelectorNode, Type } from '../cql/elm/elm.js';
import { leafTypes, originsOf, type Origin, type Place } from '../cql/elm/origins.js';
import { describeType, fhirName, itemType, resultType, systemName } from '../cql/elm/types.js';
import type { Finding } from '../cql/lint/check.js';
import { issuesAt } from '../cql/lint/lint.js';
import { stringOf } from '../cql/lint/written-codes.js';
import type { Json } from '../fhir/json.js';
import { nearestTo, remedyAmong } from '../fhir/model/near-miss.js';
import type { Issue } from '../fhir/outcome.js';
import { actionTuple, documentation, documentationElements } from './actions.js';

/** What an element takes, read from the schema that will parse it. */
interface Expectation {
  name: string;
  /** For one value, or one item. */
  schema: z.ZodType;
  takesList: boolean;
}

function expectationOf(name: string, schema: z.ZodType, takesList = false): Expectation {
  // `readActions` reads nested actions by calling itself, so the schema does not say what they are.
  if (name === 'action') return { name, schema: actionTuple, takesList: true };
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault)
    return expectationOf(name, schema.unwrap() as z.ZodType, takesList);
  if (schema instanceof z.ZodPipe && schema.out instanceof z.ZodArray)
    return expectationOf(name, schema.out.element as z.ZodType, true);
  return { name, schema, takesList };
}

/** Shared functions can lead to more tuples than are worth a visit. */
const mostTuples = 2000;

/** What `readActions` would refuse among the tuples that "Actions" can give. */
export function lintActionTuples(actions: Place, model: FhirModel): Issue[] {
  const issues: Issue[] = [];
  let tuples = 0;

  function report({ node, library }: Place, message: string, severity: Finding['severity'] = 'error') {
    const at = { name: 'Actions', locator: node.locator ?? actions.node.locator };
    const finding: Finding = { severity, code: severity === 'error' ? 'structure' : 'invalid', message };
    issues.push(...issuesAt(node.locator === undefined ? actions.library : library, at, [finding]));
  }

  function checkValue(value: Place, origins: Origin[], expected: Expectation) {
    const { name, schema, takesList } = expected;
    const item = itemType(resultType(value.node));
    if (item && !takesList)
      report(value, `"${name}" takes one value, but this is a list. Give one, such as its First.`);
    else if (itemType(item))
      report(value, `"${name}" takes a list, but this is a list of lists. Put "flatten" before it.`);
    else {
      for (const origin of origins) {
        if (origin.node.type === 'Tuple' && schema instanceof z.ZodObject) checkTuple(origin, name, schema.shape);
        else if (origin.node.type === 'Tuple' && schema === documentation) checkDocumentation(origin, name);
        else if (schema instanceof z.ZodEnum && stringOf(origin.node) !== undefined)
          checkCode(origin, value, name, schema);
        else checkType(origin, expected);
      }
    }
  }

  function checkTuple(tuple: Place, holder: string, shape: Record<string, z.ZodType>) {
    if (++tuples > mostTuples) return;
    const kind = shape === actionTuple.shape ? 'An action' : `A "${holder}"`;
    const names = Object.keys(shape);
    // An element that is always null is left out before the tuple is read.
    const given = ((tuple.node as SelectorNode).element ?? [])
      .map(({ name, value }) => ({ name, value: { library: tuple.library, variables: tuple.variables, node: value } }))
      .map((element) => ({ ...element, origins: originsOf(element.value, model) }))
      .filter(({ origins }) => origins.length > 0);
    for (const { name, value, origins } of given) {
      const schema = Object.hasOwn(shape, name) ? shape[name] : undefined;
      if (schema) checkValue(value, origins, expectationOf(name, schema));
      else {
        const meant = nearestTo(name, names);
        const remedy = meant === undefined ? `Its elements are: ${names.join(', ')}.` : `Did you mean "${meant}"?`;
        report(value.node.locator === undefined ? tuple : value, `${kind} has no element "${name}". ${remedy}`);
      }
    }
    const isAttempted = (name: string) => given.some((one) => (nearestTo(one.name, names) ?? one.name) === name);
    for (const name of names.filter((one) => !isAttempted(one) && !shape[one]?.safeParse(undefined).success))
      report(tuple, `${kind} needs the element "${name}". Add it.`);
  }

  function checkDocumentation(tuple: Place, holder: string) {
    for (const { name } of (tuple.node as SelectorNode).element ?? []) {
      if (documentationElements.includes(name)) continue;
      const remedy = `Did you mean "${nearestTo(name, documentationElements) ?? 'title" or "url'}"?`;
      report(tuple, `"${holder}" has no element "${name}", so that is left out. ${remedy}`, 'warning');
    }
  }

  function checkCode(origin: Origin, value: Place, name: string, schema: z.ZodEnum) {
    const [code = '', allowed] = [stringOf(origin.node), schema.options.map(String)];
    if (allowed.includes(code)) return;
    const isSlip = nearestTo(code, allowed) !== undefined || allowed.some((one) => code !== '' && one.startsWith(code));
    const isCertain = isSlip || !origin.isOneOfSeveral;
    // A code such as 'none' may be there for a condition to rule out.
    if (!isCertain && isTested(value.node, value.library)) return;
    report(origin, `"${name}" cannot be '${code}'. ${remedyAmong(code, allowed)}`, isCertain ? 'error' : 'warning');
  }

  function checkType(origin: Origin, { name, schema }: Expectation) {
    const [type, ...others] = leafTypes(resultType(origin.node));
    const sample = type && others.length === 0 ? sampleOf(type, schema, model) : undefined;
    // Which code a string will hold is not known.
    const takesString = schema instanceof z.ZodEnum && typeof sample === 'string';
    if (!type || sample === undefined || takesString || schema.safeParse(sample).success) return;
    const found = type.type === 'TupleTypeSpecifier' ? 'tuple' : describeType(type);
    report(
      origin,
      `"${name}" cannot be a ${found}. ${remedyFor(schema, sample)}`,
      origin.isOneOfSeveral ? 'warning' : 'error',
    );
  }

  const origins = originsOf(actions, model);
  if (origins.length > 0) checkValue(actions, origins, { name: 'Actions', schema: actionTuple, takesList: true });
  return issues;
}

const samples = new Map<string | undefined, Json>([
  ...['String', 'Long', 'Date', 'DateTime', 'Time', 'ValueSet', 'CodeSystem'].map((name) => [name, ''] as const),
  ...['Quantity', 'Ratio', 'Code', 'Concept'].map((name) => [name, { value: 0 }] as const),
  ['Integer', 0],
  ['Decimal', 0],
  ['Boolean', true],
]);

/** JSON of the kind that `toJson` makes of a type. Nothing if the verdict would turn on which elements a value has. */
function sampleOf(type: Type, schema: z.ZodType, model: FhirModel): Json | undefined {
  const fhirType = model.type(fhirName(type) ?? '');
  if (fhirType?.isResource) return { resourceType: fhirType.name };
  if (!fhirType && type.type === 'NamedTypeSpecifier') return samples.get(systemName(type));
  if (fhirType?.primitive) return samples.get(fhirType.primitive);
  return schema instanceof z.ZodString || schema instanceof z.ZodEnum ? {} : undefined;
}

function remedyFor(schema: z.ZodType, sample: Json): string {
  if (schema instanceof z.ZodString) return 'Give a String, such as the ToString of a number or the text of a concept.';
  if (schema instanceof z.ZodEnum) return `Use one of: ${schema.options.join(', ')}.`;
  if (schema === actionTuple) return `Give tuples, as in: if "Applies" then { { title: 'The advice' } } else null.`;
  if (schema instanceof z.ZodObject) return `Give a tuple of: ${Object.keys(schema.shape).join(', ')}.`;
  if (schema instanceof z.ZodUnion) return 'Give a String, a tuple or a FHIR value.';
  return `${schema.safeParse(sample).error?.issues[0]?.message ?? 'Give another type'}.`;
}
