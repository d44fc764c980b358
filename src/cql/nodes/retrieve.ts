import { Code, CodeSystem, Concept, CQLValueSet, Interval } from 'cql-execution';
import { isTerminologyType } from '../../fhir/code-set.js';
import type { Resource } from '../../fhir/json.js';
import { valuesAt } from '../data/chart-view.js';
import { toSystem } from '../values/model-value.js';
import { FhirElement } from '../data/element.js';
import type { FhirType } from '../data/model.js';
import type { Node, RetrieveNode } from '../elm/elm.js';
import { fhirName, named } from '../elm/types.js';
import { evaluationOf } from '../evaluation.js';
import type { Context } from '../values/context.js';
import { equal, equivalent } from '../values/equality.js';
import { withTwo, type Evaluate, type Site } from './corrected.js';
import { profileTest } from './profiles.js';
import { doubtOfCodes, doubtOfMembers } from './unchecked-orders.js';

/** Ignoring any of these would return too much. */
const unsupported = [
  ...['context', 'id', 'include', 'codeFilter', 'dateFilter', 'otherFilter'],
  ...['dateLowProperty', 'dateHighProperty', 'valueSetProperty', 'codeSearch', 'dateSearch'],
];

const isTerminology = (value: unknown) =>
  [Code, Concept, CQLValueSet, CodeSystem].some((kind) => value instanceof kind);

/** Tests each distinct code once, however many resources have it. */
function byMembership(type: FhirType, path: string, target: unknown, ctx: Context): FhirElement[] {
  const { view, codeService } = evaluationOf(ctx);
  const has = codeService.membershipOf(target);
  const found = new Set<number>();
  for (const postings of view.codeIndex(type, path).values()) {
    for (const { code, system, bare, positions } of postings) {
      if (has(code, system, bare)) for (const position of positions) found.add(position);
    }
  }
  const all = view.ofType(type);
  return [...found].sort((a, b) => a - b).map((position) => all[position] as FhirElement);
}

/** QI-Core says "none of this value set was done" by naming the set in an extension, in place of a code. */
function withWholeSet(members: FhirElement[], type: FhirType, path: string, url: string, ctx: Context) {
  const namesSet = (extension: FhirElement) =>
    /-notDoneValueSet$/.test(String(extension.primitive('url'))) &&
    String(extension.primitive('value')).split('|')[0] === url;
  const extensionsOf = (resource: FhirElement) =>
    valuesAt(resource, [...path.split('.'), 'extension']) as FhirElement[];
  const found = new Set(members);
  return evaluationOf(ctx)
    .view.ofType(type)
    .filter((resource) => found.has(resource) || extensionsOf(resource).some(namesSet));
}

/** The orders being judged are in the chart, where a retrieve may be all that tests them. */
function doubtOfOrdersLeft(type: FhirType, path: string, targets: unknown[], found: FhirElement[], ctx: Context) {
  const { view, doubts } = evaluationOf(ctx);
  const left = view.judged(type).filter((order) => !found.includes(order));
  if (left.length === 0) return;
  const codes = new Concept(
    targets.flatMap((one): unknown => (one instanceof Concept ? one.codes : one instanceof Code ? one : [])),
  );
  const finish = doubts.tryAlternatives();
  for (const value of left.flatMap((order) => view.codedValues(order, path.split('.')))) {
    doubtOfCodes(value, codes, true, ctx);
    for (const target of targets) if (target instanceof CQLValueSet) doubtOfMembers(value, target, ctx);
  }
  finish();
}

/** For `=`, and for values that are not codes: `[Observation: status = 'final']`. */
function byComparison(type: FhirType, path: string, targets: unknown[], same: typeof equal, ctx: Context) {
  const { view } = evaluationOf(ctx);
  const names = path.split('.');
  const parts = (value: unknown): unknown[] => (value instanceof Concept ? value.codes : [value]);
  const wanted = targets.flatMap(parts);
  return view.ofType(type).filter((resource) =>
    view
      .codedValues(resource, names)
      .flatMap((value) => parts(toSystem(value)))
      .some((value) => value != null && wanted.some((target) => same(value, target, ctx))),
  );
}

/** Finds the resources for the value of a retrieve's codes, and notes the filter for `Run.retrieves`. */
function finder(node: RetrieveNode, type: FhirType): (codes: unknown, ctx: Context) => FhirElement[] {
  if (!node.codes) {
    return (_, ctx) => {
      const { retrieves, view } = evaluationOf(ctx);
      if (!isTerminologyType(type.name)) retrieves.set(type.name, { type: type.name });
      return view.ofType(type);
    };
  }
  const { codeProperty: path = type.primaryCodePath, codeComparator = 'in' } = node;
  const [first = ''] = path?.split('.') ?? [];
  if (
    path === undefined ||
    path.includes('[') ||
    !type.fields.some(({ name, choice }) => name === first || choice?.has(first))
  ) {
    throw new Error(`A Retrieve of ${type.name} by ${path ?? 'code'} is not supported. Name a coded element of it.`);
  }
  if (!['in', 'contains', '~', '='].includes(codeComparator)) {
    throw new Error(`A Retrieve with "${codeComparator}" is not supported. Use a where clause.`);
  }
  return (codes, ctx) => {
    const targets = [codes]
      .flat(2)
      .map(toSystem)
      .filter((one) => one != null);
    const filter = `${path} ${codeComparator} ${targets.map(describeTarget).sort().join(' ')}`;
    const valueSet = codes instanceof CQLValueSet ? { url: codes.id, version: codes.version } : undefined;
    if (!isTerminologyType(type.name))
      evaluationOf(ctx).retrieves.set(`${type.name} ${filter}`, { type: type.name, filter, valueSet });

    const byValue = codeComparator === '=' && targets.some((one) => one instanceof Code || one instanceof Concept);
    if (!targets.every(isTerminology) || byValue)
      return byComparison(type, path, targets, codeComparator === '~' ? equivalent : equal, ctx);
    const members = byMembership(type, path, targets, ctx);
    const found = valueSet && codeComparator === '~' ? withWholeSet(members, type, path, valueSet.url, ctx) : members;
    doubtOfOrdersLeft(type, path, targets, found, ctx);
    return found;
  };
}

function describeTarget(target: unknown): string {
  if (target instanceof CQLValueSet || target instanceof CodeSystem)
    return [target.id, target.version ?? []].flat().join('|');
  if (target instanceof Concept) return (target.codes as Code[]).map(describeTarget).join(' ');
  if (target instanceof Code) return `${target.system}#${target.code}`;
  return JSON.stringify(target instanceof FhirElement ? target.json : String(target));
}

export function retrieve(json: Node, { model, library }: Site): Evaluate {
  const node = json as RetrieveNode;
  const type = model.type(fhirName(named(node.dataType)) ?? '');
  if (!type?.isResource) {
    throw new Error(`A Retrieve of ${node.dataType} is not supported: it is no resource of FHIR ${model.version}.`);
  }
  const feature = unsupported.find((name) => [node[name] ?? []].flat().length > 0);
  if (feature) throw new Error(`A Retrieve with "${feature}" is not supported. Use a where clause.`);

  const find = finder(node, type);
  const { templateId: profile = '', dateProperty = '' } = node;
  const conforms = profileTest(profile, type, library);
  const codes = node.codes?.type === 'ValueSetRef' ? { ...node.codes, preserve: true } : node.codes;
  return withTwo([codes, node.dateRange], (target, range, ctx) => {
    let found = find(target, ctx);
    // The compiler's date range optimization moves a `during` out of a where clause to here.
    if (node.dateRange) {
      const during = (value: unknown) => range instanceof Interval && range.includes(toSystem(value));
      found = found.filter((resource) => valuesAt(resource, dateProperty.split('.')).some(during));
    }
    if (conforms) found = found.filter((resource) => conforms(resource, ctx));
    const { view, watch } = evaluationOf(ctx);
    const resources = found.map((element) => element.json as Resource);
    view.chart.noteConsulted(resources);
    watch?.retrieved(resources);
    return found;
  });
}
