import { targetOf } from '../../fhir/data-requirement.js';
import { asText } from '../../fhir/json.js';
import { unprocessable, unreadable, type Issue } from '../../fhir/outcome.js';
import type { Argument, Arguments } from '../../fhir/parameters.js';
import { valueOfArgument } from '../../guidance/value-parameters.js';
import type { Artifact } from '../../knowledge/artifact.js';
import type { Catalog } from '../../knowledge/catalog.js';
import { quoted } from '../../knowledge/forms/inline-cql.js';
import { headerOf, looseLibrary } from '../../knowledge/includes.js';

const systemTypes = new Map([
  ...['string', 'code', 'id', 'markdown', 'uri', 'url', 'canonical', 'oid', 'uuid'].map(
    (type) => [type, 'System.String'] as const,
  ),
  ...['integer', 'positiveInt', 'unsignedInt'].map((type) => [type, 'System.Integer'] as const),
  ...Object.entries({
    boolean: 'System.Boolean',
    decimal: 'System.Decimal',
    date: 'System.Date',
    dateTime: 'System.DateTime',
    instant: 'System.DateTime',
    time: 'System.Time',
    Coding: 'System.Code',
    CodeableConcept: 'System.Concept',
    Quantity: 'System.Quantity',
    Ratio: 'System.Ratio',
    Period: 'Interval<System.DateTime>',
    Range: 'Interval<System.Quantity>',
  }),
]);

/** `name Type` for each name; one that repeats is a list. */
function declarations(given: Argument[]): string[] {
  return [...new Set(given.map(({ name }) => name))].map((name) => {
    const same = given.filter((argument) => argument.name === name);
    return `${quoted('"', name)} ${typeOfAll(same)}`;
  });
}

/** Results say their type where FHIR's form hides it. Of such text, only a type of System's goes into a library. */
const statedType = /^(List<)*(Interval<)?System\.(?!Any)[A-Za-z]+>*$/;

function typeOfAll(same: Argument[]): string {
  const { cqlType = '' } = same[0] ?? {};
  if (statedType.test(cqlType)) return cqlType;
  const types = [...new Set(same.map(typeOf))];
  const known = types.length > 1 ? types.filter((type) => type !== 'System.Any') : types;
  const type = known.length > 1 ? `Choice<${known.join(', ')}>` : known.join('');
  return same.length > 1 || (cqlType.startsWith('List<') && !type.startsWith('List<')) ? `List<${type}>` : type;
}

function typeOf(argument: Argument): string {
  const value = valueOfArgument(argument);
  if (value === null) return 'System.Any';
  if (value.kind === 'List') return 'List<System.Any>';
  if (value.kind === 'Tuple' && argument.kind === 'value') return 'System.Any';
  if (argument.kind === 'parts') return `Tuple { ${declarations(argument.parts).join(', ')} }`;
  return systemTypes.get(argument.type) ?? `FHIR.${quoted('"', argument.type)}`;
}

function includeOf(catalog: Catalog, argument: Argument): string {
  const part = (name: string) => {
    const found = argument.kind === 'parts' ? argument.parts.find((held) => held.name === name) : undefined;
    return found?.kind === 'value' ? targetOf(found.json) : undefined;
  };
  const url = part('url');
  if (url === undefined) throw unreadable('A library needs a "url" part.', argument.path);
  const library = catalog.resolve('Library', url);
  const { name, version } = (library && headerOf(library)) ?? {};
  if (name === undefined) throw unprocessable(catalog.explainMissing('Library', url), argument.path);
  if (name === 'FHIRHelpers') return '';
  const pinned = version === undefined ? '' : ` version ${quoted("'", version)}`;
  return `include ${quoted('"', name)}${pinned} called ${quoted('"', part('name') ?? name)}`;
}

/** The library that `$cql` runs. All but the expression is on its first line, which `asPlacedInExpression` takes off. */
export function expressionLibrary(catalog: Catalog, given: Arguments): Artifact {
  const hasPatient = given.named('subject').length + given.named('data').length > 0;
  const preamble = [
    "library Expression using FHIR version '4.0.1' include FHIRHelpers version '4.0.1'",
    ...given.named('library').map((argument) => includeOf(catalog, argument)),
    ...declarations(given.nested('parameters')).map((declaration) => `parameter ${declaration}`),
    hasPatient ? 'context Patient' : '',
    'define "return":',
  ];
  return looseLibrary('Expression', `${preamble.join(' ')}\n${asText(given.value('expression'))}`);
}

export function asPlacedInExpression(issue: Issue): Issue {
  const { position } = issue;
  if (position?.library !== 'Expression') return issue;
  return { ...issue, position: position.line > 1 ? { line: position.line - 1, column: position.column } : undefined };
}
