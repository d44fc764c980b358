import type { CompiledLibrary } from '../../../cql/library.js';
import type { Logic } from '../../../cql/logic.js';
import { inferRequirements, type Requirements } from '../../../cql/requirements.js';
import { describeRequirement, type CodeFilter, type Requirement } from '../../../fhir/data-requirement.js';
import { asObject, asObjects, asText, type JsonObject } from '../../../fhir/json.js';
import { liftedTypes } from '../../../fhir/lift/lift.js';
import { isResourceType } from '../../../fhir/model/fit.js';
import { nearestTo } from '../../../fhir/model/near-miss.js';
import { isOfType, type ParameterRule } from '../../../fhir/parameters.js';
import type { Catalog } from '../../../knowledge/catalog.js';
import { expansionOf } from '../../../knowledge/expansions.js';
import { givesGuidance, type Module } from '../../../knowledge/module.js';
import type { Program } from '../../../knowledge/program.js';
import { inferredRequirements } from '../../../knowledge/inferred.js';
import { evaluateOperation } from '../../evaluate/definition.js';
import { failing, fault, inQuotes, type Fault } from './finding.js';

/** Where a module and its logic disagree. */
export function disagreements(catalog: Catalog, program: Program, module: Module, logic: Logic): Fault[] {
  const clues = inQuotes(module.library ?? '');
  // A rule or a plan takes its data from its libraries, so there it is only unsaid.
  const [severity, place] = program.plan
    ? (['warning', "an action's input, or its Library's dataRequirement"] as const)
    : (['error', 'dataRequirement'] as const);
  const undeclared = inferredRequirements(program)
    .filter((read) => !isDeclared(catalog, module, read))
    .map((read) =>
      fault(
        severity,
        `The logic reads ${describeRequirement(read)}, which the module does not declare, so a caller who goes by the module would not send it. Add it to ${place}.`,
        ...inQuotes('dataRequirement'),
      ),
    );
  // A rule or a plan takes its parameters from its libraries, and linking it has checked the names that it uses.
  if (program.plan || !program.logic) return undeclared;

  const { parameters } = inferRequirements(program.logic);
  return [
    ...module.parameters.flatMap((rule) => {
      const own = parameters.find(({ name, use }) => name === rule.name && use === rule.use);
      const message = absenceOf(rule, module, logic) ?? (own && mismatchOf(rule, own));
      if (message === undefined) return [];
      return { ...fault('error', message, ...inQuotes(rule.name)), fails: rule.use === 'out' };
    }),
    ...(givesGuidance(module, logic.definitions)
      ? []
      : [failing('The library defines neither "Actions" nor an output of the module.', ...clues)]),
    ...unfilledParameters(module, program.logic).map((name) => {
      const near = nearestTo(
        name,
        module.parameters.flatMap((rule) => (rule.use === 'in' ? rule.name : [])),
      );
      const message = `The library's parameter "${name}" has no default and is not an input of the module, so it is always null.`;
      return near
        ? fault('error', `${message} Is the input "${near}" meant for it?`, ...inQuotes(near))
        : fault('error', message, ...clues);
    }),
    ...undeclared,
  ];
}

function absenceOf({ name, use, type }: ParameterRule, { parameters }: Module, logic: Logic): string | undefined {
  const isEchoed = parameters.some((other) => other.name === name && other.use !== use);
  if (use === 'out')
    return isEchoed || logic.definitions.includes(name)
      ? undefined
      : `The library has no define for the output "${name}".`;
  // A resource is also visible to retrieves.
  const isUsed = isEchoed || isResourceType(type) || logic.parameters.includes(name);
  return isUsed ? undefined : `The library has no parameter for the input "${name}".`;
}

/** FHIR's types that one CQL value can be given as, or taken from. */
const kindred = [
  ['string', 'code', 'id', 'markdown', 'uri', 'url', 'canonical', 'oid', 'uuid', 'base64Binary'],
  ['code', 'Coding', 'CodeableConcept'],
  ['integer', 'positiveInt', 'unsignedInt'],
  ['date', 'dateTime', 'instant'],
  ['Quantity', 'Age', 'Count', 'Distance', 'Duration'],
];

function mismatchOf({ name, use, type, max }: ParameterRule, own: Requirements['parameters'][number]) {
  const [from, to] = use === 'in' ? [type, own.type] : [own.type, type];
  const fits =
    ['Any', 'Element', 'Resource', 'DomainResource'].includes(from) ||
    isOfType(to, { kind: isResourceType(from) ? 'resource' : 'value', type: from }) ||
    kindred.some((types) => types.includes(from) && types.includes(to));
  if (!fits) return `"${name}" is ${type} in the module, but ${own.type} in the library.`;
  const overflows = use === 'in' && max > 1 && !own.list;
  return overflows ? `The input "${name}" may repeat, but the library's parameter is not a List.` : undefined;
}

function unfilledParameters(module: Module, { elm }: CompiledLibrary): string[] {
  const inputs = [...module.parameters, ...evaluateOperation.parameters].filter(({ use }) => use === 'in');
  return asObjects(asObject(asObject((JSON.parse(elm) as JsonObject).library)?.parameters)?.def)
    .filter((parameter) => parameter.default === undefined && !inputs.some(({ name }) => name === parameter.name))
    .flatMap(({ name }) => asText(name) ?? []);
}

/** The Patient is always asked for. The others belong to no patient, and come with what refers to them. */
const neverDeclared = [
  'Patient',
  'Medication',
  'Substance',
  'Practitioner',
  'PractitionerRole',
  'Organization',
  'Location',
];

function isDeclared(catalog: Catalog, module: Module, read: Requirement): boolean {
  const membersOf = ({ valueSet, codes }: CodeFilter) => {
    const artifact = valueSet === undefined ? undefined : catalog.resolve('ValueSet', valueSet);
    const members = [...codes, ...(artifact ? expansionOf(catalog, artifact).codes : [])];
    return members.map(({ system = '', code }) => `${system}|${code}`);
  };
  const covers = (declared: CodeFilter, wanted: CodeFilter) => {
    const members = new Set(membersOf(declared));
    const element = ({ path }: CodeFilter) => path.replace(/(\[x\]|CodeableConcept)?(\.coding)?$/, '');
    const isMember = (member: string) => members.has(member) || members.has(member.replace(/^[^|]*/, ''));
    return element(declared) === element(wanted) && membersOf(wanted).every(isMember);
  };
  const isRead = ({ type }: { type: string }) => type === read.type || liftedTypes(type).includes(read.type);
  const declared = module.requirements.filter(isRead);
  return (
    neverDeclared.includes(read.type) ||
    (declared.length === 0 && module.parameters.some((rule) => rule.use === 'in' && isRead(rule))) ||
    declared.some(({ codeFilters }) =>
      codeFilters.every((filter) => read.codeFilters.some((wanted) => covers(filter, wanted))),
    )
  );
}
