import { asObject, asObjects, asText, asTexts, type JsonObject } from '../fhir/json.js';
import { FhirError, unreadable } from '../fhir/outcome.js';
import { testOfInstant } from '../fhir/time.js';
import { moduleTypes, type Artifact } from './artifact.js';
import type { Catalog } from './catalog.js';
import { moduleOf } from './dependencies.js';
import type { Trigger } from './trigger.js';

interface Token {
  system?: string;
  code?: string;
  text?: string;
}

type Values<T> = (artifact: Artifact, catalog: Catalog) => (T | undefined)[];
type SearchParameter =
  { type: 'string' | 'uri' | 'date'; values: Values<string> } | { type: 'token'; values: Values<Token> };

const tokensOfConcept = (concept: JsonObject): Token[] => [
  { text: asText(concept.text) },
  ...asObjects(concept.coding).map(({ system, code, display }) => ({
    system: asText(system),
    code: asText(code),
    text: asText(display),
  })),
];

const text = (name: 'title' | 'description' | 'version'): SearchParameter => ({
  type: 'string',
  values: ({ metadata }) => [metadata[name]],
});

const ofTriggers = (codes: (trigger: Trigger) => (string | undefined)[]): SearchParameter => ({
  type: 'token',
  values(artifact, catalog) {
    const module = moduleTypes.includes(artifact.type) ? moduleOf(catalog, artifact) : undefined;
    const triggers = module === undefined || module instanceof FhirError ? [] : module.triggers;
    return triggers.flatMap(codes).map((code) => ({ code }));
  },
});

export const searchParameters = new Map<string, SearchParameter>([
  ['_id', { type: 'token', values: ({ id }) => [{ code: id }] }],
  ['_lastUpdated', { type: 'date', values: ({ lastUpdated }) => [lastUpdated] }],
  ['_tag', { type: 'token', values: ({ resource }) => tokensOfConcept({ coding: asObject(resource.meta)?.tag }) }],
  [
    '_profile',
    {
      type: 'uri',
      // A claim on one version of a profile is a claim on the profile.
      values: ({ resource }) => asTexts(asObject(resource.meta)?.profile).flatMap((url) => [url, url.split('|')[0]]),
    },
  ],
  [
    'identifier',
    {
      type: 'token',
      values: ({ metadata }) =>
        metadata.identifiers.map(({ system, value }) => ({ system: asText(system), code: asText(value) })),
    },
  ],
  ['status', { type: 'token', values: ({ metadata }) => [{ code: metadata.statusCode }, { code: metadata.status }] }],
  ['topic', { type: 'token', values: ({ metadata }) => metadata.topics.flatMap(tokensOfConcept) }],
  ['title', text('title')],
  ['description', text('description')],
  ['version', text('version')],
  ['name', { type: 'string', values: ({ metadata, resource }) => [metadata.name, asText(resource.name)] }],
  ['url', { type: 'uri', values: ({ metadata }) => [metadata.url] }],
  ['trigger', ofTriggers(({ name }) => [name])],
  ['trigger-type', ofTriggers(({ type }) => [type])],
  ['trigger-data', ofTriggers(({ data }) => data.map(({ type }) => type))],
]);

/** FHIR's string search ignores case and accents. */
const folded = (value: string) => value.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

const splitOn = (separator: ',' | '|', value: string) => value.split(new RegExp(`(?<!\\\\)[${separator}]`));
const unescaped = (value: string) => value.replace(/\\([,|$\\])/g, '$1');

const textMatchers = new Map<string, (held: string, wanted: string) => boolean>([
  ['string:', (held, wanted) => folded(held).startsWith(folded(wanted))],
  ['string:contains', (held, wanted) => folded(held).includes(folded(wanted))],
  ['string:exact', (held, wanted) => held === wanted],
  ['uri:', (held, wanted) => held === wanted],
  ['uri:below', (held, wanted) => held.startsWith(wanted)],
]);

function matchesToken(held: Token, wanted: string): boolean {
  const [first = '', second] = splitOn('|', wanted).map(unescaped);
  // HL7's examples give topics as text alone, which could otherwise not be found without `:text`.
  if (second === undefined) return (held.code ?? held.text) === first;
  return (held.system ?? '') === first && held.code !== undefined && (second === '' || held.code === second);
}

/** The test for one `name:modifier=value` of a query. Undefined if there is no such parameter. */
export function criterion(key: string, value: string): ((artifact: Artifact, catalog: Catalog) => boolean) | undefined {
  const [name = '', modifier = ''] = key.split(':');
  const parameter = searchParameters.get(name);
  if (!parameter) return undefined;
  const choices = splitOn(',', value);
  const anyOf =
    <T>(values: Values<T>, matches: (held: T, wanted: string) => boolean) =>
    (artifact: Artifact, catalog: Catalog) =>
      values(artifact, catalog).some((held) => held !== undefined && choices.some((wanted) => matches(held, wanted)));

  if (parameter.type === 'date' && modifier === '') {
    const tests = new Map(choices.map((wanted) => [wanted, testOfInstant(wanted, name)]));
    return anyOf(parameter.values, (held, wanted) => tests.get(wanted)?.(Date.parse(held)) ?? false);
  } else if (parameter.type !== 'token') {
    const matches = textMatchers.get(`${parameter.type}:${modifier}`);
    if (matches) return anyOf(parameter.values, (held, wanted) => matches(held, unescaped(wanted)));
  } else if (modifier === 'text') {
    return anyOf(parameter.values, (held, wanted) => folded(held.text ?? '').includes(folded(unescaped(wanted))));
  } else if (modifier === '' || modifier === 'not') {
    const matches = anyOf(parameter.values, matchesToken);
    return (artifact, catalog) => matches(artifact, catalog) !== (modifier === 'not');
  }
  throw unreadable(`The search parameter "${name}" has no modifier ":${modifier}".`);
}

/** An artifact's values for a parameter, as texts that sort in its order. */
export function sortValues(name: string, artifact: Artifact, catalog: Catalog): string[] {
  const parameter = searchParameters.get(name);
  if (parameter?.type === 'token')
    return parameter.values(artifact, catalog).flatMap((held) => held?.code ?? held?.text ?? []);
  const values = parameter?.values(artifact, catalog).filter((held) => held !== undefined) ?? [];
  return parameter?.type === 'string' ? values.map(folded) : values;
}
