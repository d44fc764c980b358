import { settleIds } from './ids.js';
import {
  asObject,
  asObjects,
  asText,
  isObject,
  isResource,
  type Json,
  type JsonObject,
  type Resource,
} from './json.js';
import { liftedTypes } from './lift/lift.js';
import { datatypeIssues } from './model/fit.js';
import { errorIssue, FhirError, unreadable, type Issue } from './outcome.js';

/** A parameter of an operation or of a module. `max` is Infinity for `*`. */
export interface ParameterRule {
  name: string;
  use: 'in' | 'out';
  type: string;
  min: number;
  max: number;
  profile?: string;
  documentation?: string;
}

export interface Operation {
  code: string;
  /** The canonical URL of the published operation that this one implements. */
  base?: string;
  description: string;
  parameters: ParameterRule[];
}

type Cardinality = `${0 | 1}..${1 | '*'}`;

const rule =
  (use: ParameterRule['use']) =>
  (name: string, cardinality: Cardinality, type: string, profile?: string): ParameterRule => ({
    name,
    use,
    type,
    min: Number(cardinality[0]),
    max: cardinality.endsWith('*') ? Infinity : 1,
    profile,
  });

export const input = rule('in');
export const output = rule('out');

/** One entry of a Parameters resource. */
export type Argument = {
  name: string;
  path: string;
  /** What its `cqf-cqlType` extension says. */
  cqlType?: string;
} & (
  | { kind: 'value'; type: string; json: Json; element?: JsonObject }
  | { kind: 'resource'; type: string; json: Resource }
  | { kind: 'parts'; type: 'parts'; parts: Argument[] }
);

export function readArguments(parameters: Resource, path = 'Parameters'): Argument[] {
  if (parameters.resourceType !== 'Parameters') {
    throw unreadable(`Expected a Parameters resource, not ${parameters.resourceType}.`, path);
  }
  const stray = Object.keys(parameters).find((name) => !resourceElements.has(name.replace(/^_/, '')));
  if (stray !== undefined) throw unreadable(`Parameters has no element "${stray}".`, path);
  return readEntries(parameters.parameter, `${path}.parameter`, 0);
}

const resourceElements = new Set(['resourceType', 'id', 'meta', 'language', 'text', 'parameter', 'fhir_comments']);

const cqlTypeExtension = 'http://hl7.org/fhir/StructureDefinition/cqf-cqlType';

function readEntries(entries: Json | undefined, path: string, depth: number): Argument[] {
  if (entries === undefined) return [];
  if (!Array.isArray(entries)) throw unreadable('Expected a list.', path);
  if (depth > 20) throw unreadable('Parts are nested more than 20 levels deep.', path);
  return entries.map((entry, index) => {
    const argument = readEntry(entry, `${path}[${index}]`, depth);
    const stated = asObjects(asObject(entry)?.extension).find(({ url }) => url === cqlTypeExtension);
    return stated ? { ...argument, cqlType: asText(stated.valueString) } : argument;
  });
}

function readEntry(entry: Json, path: string, depth: number): Argument {
  if (!isObject(entry) || typeof entry.name !== 'string') throw unreadable('A parameter needs a name.', path);
  const { name, resource, part } = entry;
  if (entry.modifierExtension !== undefined) throw unreadable(`"${name}" has an unknown modifier extension.`, path);

  const keys = Object.keys(entry).map((key) => key.replace(/^_/, ''));
  const forms = [...new Set(keys.filter((key) => /^(value[A-Z]\w*|resource|part)$/.test(key)))];
  const [form] = forms;
  if (form === undefined || forms.length > 1 || (Array.isArray(part) && part.length === 0)) {
    const found = forms.length > 1 ? forms.join(' and ') : 'none';
    const message = `Parameter "${name}" must have exactly one of value, resource and part (inv-1), but has ${found}.`;
    throw new FhirError('unreadable', [errorIssue('invariant', message, path)]);
  }

  if (form === 'part') {
    return { name, path, kind: 'parts', type: 'parts', parts: readEntries(part, `${path}.part`, depth + 1) };
  }
  if (form === 'resource') {
    if (!isResource(resource)) throw unreadable(`The resource of "${name}" has no "resourceType".`, `${path}.resource`);
    settleIds(resource, () => `${path}.resource`);
    return { name, path, kind: 'resource', type: resource.resourceType, json: resource };
  }

  const type = typeOfSuffix(form.slice('value'.length));
  const json = entry[form];
  const element = asObject(entry[`_${form}`]);
  const issues = json === undefined && element ? [] : datatypeIssues(type, json ?? null, `${path}.${form}`);
  if (issues.length > 0) throw new FhirError('unreadable', issues);
  return { name, path, kind: 'value', type, json: json ?? null, element };
}

const primitives = new Set(
  `base64Binary boolean canonical code date dateTime decimal id instant integer markdown oid positiveInt string time
   unsignedInt uri url uuid`.split(/\s+/),
);

/** `dateTime` from the `DateTime` of `valueDateTime`. */
export function typeOfSuffix(suffix: string): string {
  const primitive = suffix.charAt(0).toLowerCase() + suffix.slice(1);
  return primitives.has(primitive) ? primitive : suffix;
}

export const suffixOfType = (type: string) => type.charAt(0).toUpperCase() + type.slice(1);

/** What may stand for a declared datatype. HL7's own requests send a string for a code and a Coding for a concept. */
const standIns = new Map([
  ['string', ['code', 'id', 'markdown']],
  ['code', ['string', 'id']],
  ['id', ['string', 'code']],
  ['markdown', ['string']],
  ['uri', ['url', 'canonical', 'oid', 'uuid']],
  ['integer', ['positiveInt', 'unsignedInt']],
  ['decimal', ['integer', 'positiveInt', 'unsignedInt']],
  ['dateTime', ['date', 'instant']],
  ['CodeableConcept', ['Coding']],
  ['Quantity', ['Age', 'Count', 'Distance', 'Duration']],
]);

/** A resource also stands for a type of another FHIR version that means the same: a ServiceRequest for an Order. */
export function isOfType(declared: string, { kind, type }: Pick<Argument, 'kind' | 'type'>): boolean {
  if (declared === type || declared === 'Any') return true;
  if (kind === 'parts') return false;
  if (kind === 'value') return declared === 'Element' || (standIns.get(declared)?.includes(type) ?? false);
  if (declared === 'Resource' || declared === 'DomainResource') return true;
  return liftedTypes(type).some((lifted) => liftedTypes(declared).includes(lifted));
}

/** Refuses arguments that are unknown, of the wrong type or too many, and returns the mandatory rules left unmet. */
export function checkArguments(given: Argument[], rules: ParameterRule[], owner: string): ParameterRule[] {
  const inputs = rules.filter(({ use }) => use === 'in');
  const issues: Issue[] = [];
  for (const argument of given) {
    const { name, type, path } = argument;
    const declared = inputs.find((candidate) => candidate.name === name);
    if (!declared) {
      const known = inputs.map((candidate) => candidate.name).join(', ') || 'none';
      issues.push(errorIssue('not-supported', `${owner} has no input "${name}". Its inputs are: ${known}.`, path));
    } else if (!isOfType(declared.type, argument)) {
      issues.push(errorIssue('value', `Parameter "${name}" must be of type ${declared.type}, not ${type}.`, path));
    }
  }
  const countOf = (name: string) => given.filter((argument) => argument.name === name).length;
  for (const { name, max } of inputs.filter(({ name, max }) => countOf(name) > max)) {
    const path = given.findLast((argument) => argument.name === name)?.path;
    issues.push(
      errorIssue('structure', `Parameter "${name}" is given ${countOf(name)} times; its max is ${max}.`, path),
    );
  }
  if (issues.length > 0) throw new FhirError('unreadable', issues);
  return inputs.filter(({ name, min }) => countOf(name) < min);
}

/** The arguments of a call to an operation, checked against its definition. */
export class Arguments {
  constructor(
    readonly all: Argument[],
    operation: Operation,
  ) {
    const missing = checkArguments(all, operation.parameters, `$${operation.code}`);
    const issues = missing.map(({ name }) => errorIssue('required', `Parameter "${name}" is required.`, 'Parameters'));
    if (issues.length > 0) throw new FhirError('unreadable', issues);
  }

  named(name: string): Argument[] {
    return this.all.filter((argument) => argument.name === name);
  }

  value(name: string): Json | undefined {
    return this.values(name)[0];
  }

  values(name: string): Json[] {
    return this.named(name).flatMap((argument) => (argument.kind === 'value' ? [argument.json] : []));
  }

  resources(name: string): { json: Resource; path: string }[] {
    return this.named(name).flatMap((argument) =>
      argument.kind === 'resource' ? [{ json: argument.json, path: `${argument.path}.resource` }] : [],
    );
  }

  /** The entries of a Parameters resource that was passed as `name`. */
  nested(name: string): Argument[] {
    return this.resources(name).flatMap(({ json, path }) => readArguments(json, path));
  }
}
