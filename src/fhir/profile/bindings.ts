import type { CodeSet, Terminology } from '../code-set.js';
import { asObjects, asText, isObject, type JsonObject } from '../json.js';
import { messageOf, type Issue } from '../outcome.js';
import { childrenOf, type Element } from './element.js';
import { unchecked } from './findings.js';
import { gaoValueSets } from './gao.js';
import type { Binding } from './rule.js';

/** The codings of a coded value; undefined for a value that a binding does not apply to. */
function codingsOf({ value, type }: Element): JsonObject[] | undefined {
  if (!isObject(value)) return undefined;
  if (type === 'CodeableConcept' || value.coding !== undefined) return asObjects(value.coding);
  return type === 'Coding' || value.code !== undefined ? [value] : undefined;
}

const textTypes = new Set(['code', 'string', 'uri', undefined]);

export function bindingIssues(binding: Binding, element: Element, terminology: Terminology): Issue[] {
  if (element.type === 'Extension') {
    return childrenOf(element, 'value[x]').flatMap((value) => bindingIssues(binding, value, terminology));
  }
  const { strength, valueSet } = binding;
  const bare = textTypes.has(element.type) ? asText(element.value) : undefined;
  const codings = codingsOf(element);
  if (bare === undefined && !codings) return [];
  // An extensible binding allows text alone.
  if (strength === 'extensible' && codings?.length === 0) return [];

  const notChecked = (why: string) => [unchecked(`The binding to ${valueSet}`, why, element.path)];
  const [url = '', version] = valueSet.split('|');
  let members: CodeSet;
  try {
    members = gaoValueSets.get(url) ?? terminology.valueSet(url, version);
  } catch (error) {
    return notChecked(messageOf(error));
  }
  const isMember = ({ system, code }: JsonObject) => members.has(asText(system), asText(code) ?? '');
  if (bare === undefined ? codings?.some(isMember) : members.systemsOf(bare).length > 0) return [];
  if (members.caveat !== undefined) return notChecked(members.caveat);

  const found = bare ?? codings?.map(({ system, code }) => `${asText(system) ?? ''}|${asText(code) ?? ''}`).join(', ');
  const message = `Expected a code from ${valueSet} (${strength}), but found ${found || 'none'}.`;
  return [
    { severity: strength === 'required' ? 'error' : 'warning', code: 'code-invalid', message, element: element.path },
  ];
}
