import { isDeepStrictEqual } from 'node:util';
import { asList, asObject, asObjects, asText, isObject, type Json, type JsonObject } from '../../../fhir/json.js';
import { describeIssue } from '../../../fhir/outcome.js';
import { nameOfAction } from '../../../guidance/actions.js';
import type { Action, Guidance } from '../../../guidance/guidance.js';
import type { Module } from '../../../knowledge/module.js';
import type { Expectation } from './format.js';
import type { Observed } from './job.js';

export interface Difference {
  /** The part of `expect`, such as `outputs.score`. */
  at: string;
  expected: Json;
  actual: Json;
}

/** The actual value, cut down to the elements that the expected one names. Lists keep all their items. */
function asFarAs(expected: Json | undefined, actual: Json | undefined): Json {
  if (Array.isArray(expected) && Array.isArray(actual))
    return actual.map((item, index) => asFarAs(expected[index] ?? expected.at(-1), item));
  if (!isObject(expected) || !isObject(actual)) return actual ?? null;
  return Object.fromEntries(
    Object.keys(expected).map((key) => [key, asFarAs(expected[key], Object.hasOwn(actual, key) ? actual[key] : null)]),
  );
}

function compare(at: string, expected: Json | undefined, whole: Json | undefined): Difference[] {
  if (expected === undefined) return [];
  // Through JSON, as a caller would get it: no undefined elements, and no negative zero.
  const actual = JSON.parse(JSON.stringify(asFarAs(expected, whole))) as Json;
  return isDeepStrictEqual(expected, actual) ? [] : [{ at, expected, actual }];
}

function mentions(at: string, expected: string | undefined, texts: string[]): Difference[] {
  return expected === undefined || texts.some((text) => text.includes(expected))
    ? []
    : [{ at, expected, actual: texts }];
}

/** Each action by name or by its elements, whichever the case gives in its place. */
function actionsAs(expected: Json | undefined, actions: Action[]): Json[] {
  return actions.map((action, index) => {
    const wanted = asList(expected)[index];
    if (!isObject(wanted)) return wanted !== undefined && wanted === action.title ? wanted : nameOfAction(action);
    const elements = JSON.parse(JSON.stringify(action)) as JsonObject;
    return { ...elements, id: action.identifier?.value, actions: actionsAs(wanted.actions, action.actions) };
  });
}

const wordsOf = ({ title, description, textEquivalent, actions }: Action): string[] => [
  [title, description, textEquivalent].filter(Boolean).join(' '),
  ...actions.flatMap(wordsOf),
];

function valueOf({ part, ...entry }: JsonObject): Json {
  if (part === undefined) return Object.entries(entry).find(([key]) => /^(value|resource)/.test(key))?.[1] ?? null;
  const parts = asObjects(part);
  return Object.fromEntries(
    parts.map(({ name }) => {
      const values = valuesNamed(parts, asText(name));
      return [asText(name) ?? '', values.length === 1 ? values[0] : values];
    }),
  );
}

const valuesNamed = (entries: JsonObject[], name?: string): Json[] =>
  entries.filter((entry) => entry.name === name).map(valueOf);

function outputDifferences(expected: JsonObject, { outputs }: Guidance, module: Module): Difference[] {
  const declared = module.parameters.filter(({ use }) => use === 'out').map(({ name }) => name);
  return Object.entries(expected).flatMap(([name, wanted]) => {
    const values = valuesNamed(outputs, name);
    if (values.length === 0 && !declared.includes(name))
      throw new Error(`The module has no output "${name}". Its outputs are: ${declared.join(', ') || 'none'}.`);
    return compare(`outputs.${name}`, wanted, Array.isArray(wanted) || values.length > 1 ? values : values[0]);
  });
}

/** What the logic itself asked for, by value set or else by type. */
function requestedIn({ requirements }: Guidance, module: Module): string[] {
  return requirements
    .filter((asked) => asked.type !== 'Patient' && !module.requirements.some((own) => isDeepStrictEqual(own, asked)))
    .map(({ type, codeFilters }) => codeFilters[0]?.valueSet ?? type);
}

const codeOf = (resource: JsonObject | undefined) => asObjects(asObject(resource?.code)?.coding)[0]?.code ?? null;
const oneOrAll = (values: Json[]) => (values.length > 1 ? values : values[0]);

/** The outputs of Guideline Appropriate Ordering, in short. */
function verdictOf({ outputs }: Guidance) {
  const resources = (...names: string[]) => names.flatMap((name) => asObjects(valuesNamed(outputs, name)));
  const results = resources('result');
  const scores = results
    .flatMap(({ extension }) => asObjects(extension))
    .filter(({ url }) => asText(url)?.endsWith('/gao-extension-score'));
  return {
    outcome: oneOrAll(results.map(codeOf)),
    score: oneOrAll(scores.map(({ valueDecimal }) => valueDecimal ?? null)),
    questions: resources('questions').flatMap(({ item }) => asObjects(item).map(({ linkId }) => linkId ?? null)),
    alternatives: resources('alternative', 'alternate').map(({ contained, subject }) =>
      codeOf(asObjects(contained).find(({ id }) => `#${asText(id)}` === asObject(subject)?.reference)),
    ),
  };
}

/** An outcome is a whole verdict: what the case does not list beside it must be absent. */
const bareVerdict = { score: null, actions: [], questions: [], alternatives: [], requested: [] };

function guidanceDifferences(stated: Expectation, guidance: Guidance, module: Module): Difference[] {
  const { status, actions, messages } = guidance;
  // Logic that gave no guidance has no actions either, which must not pass for "none expected".
  if (['failure', 'data-required'].includes(status) && stated.status !== status)
    return [{ at: 'status', expected: stated.status ?? 'success or data-requested', actual: status }];

  const expected = stated.outcome === undefined ? stated : { ...bareVerdict, ...stated };
  const verdict = verdictOf(guidance);
  return [
    ...compare('status', expected.status, status),
    ...(['outcome', 'score', 'questions', 'alternatives'] as const).flatMap((at) =>
      compare(at, expected[at], verdict[at]),
    ),
    ...compare('actions', expected.actions, actionsAs(expected.actions, actions)),
    ...mentions('says', expected.says, actions.flatMap(wordsOf)),
    ...mentions('message', expected.message, messages.map(describeIssue)),
    ...compare('requested', expected.requested, requestedIn(guidance, module)),
    ...outputDifferences(expected.outputs ?? {}, guidance, module),
  ];
}

/** None means that the case passed. Throws if it expects what the module does not have. */
export function differencesOf(
  expected: Expectation,
  { guidance, definitions }: Observed,
  module?: Module,
): Difference[] {
  const found = guidance && module ? guidanceDifferences(expected, guidance, module) : [];
  if (!expected.definitions || (!definitions && found.length > 0)) return found;
  if (!definitions) throw new Error('The logic did not run to its end, so its definitions have no values.');
  return [
    ...found,
    ...Object.entries(expected.definitions).flatMap(([name, wanted]) =>
      compare(`definitions.${name}`, wanted, definitions[name]),
    ),
  ];
}
