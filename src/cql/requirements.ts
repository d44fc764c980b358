import { isTerminologyType } from '../fhir/code-set.js';
import { compact, type JsonObject } from '../fhir/json.js';
import { fhirModel } from './data/model.js';
import { childrenOf, operandsOf, type Node, type Reference, type RetrieveNode } from './elm/elm.js';
import type { ParameterDef, Statement, Type } from './elm/elm.js';
import { inferTypes } from './elm/infer.js';
import { defaultFhirVersion, fhirVersionOf, find, outlineOf, type Outline } from './elm/outline.js';
import { candidatesFor } from './elm/overloads.js';
import { fhirName, itemType, named, pointType, systemName } from './elm/types.js';
import type { FhirModel } from './data/model.js';
import type { CompiledLibrary } from './library.js';

export interface Requirements {
  parameters: { name: string; use: 'in' | 'out'; type: string; list: boolean }[];
  /** R4 DataRequirements. */
  dataRequirements: JsonObject[];
}

/** As in HL7's "Using CQL with FHIR", FHIR Type Mapping. */
const fhirTypeOfSystemType = new Map<string | undefined, string>(
  Object.entries({
    Boolean: 'boolean',
    Integer: 'integer',
    Long: 'string',
    Decimal: 'decimal',
    String: 'string',
    Date: 'date',
    DateTime: 'dateTime',
    Time: 'time',
    Quantity: 'Quantity',
    Ratio: 'Ratio',
    Code: 'Coding',
    Concept: 'CodeableConcept',
    ValueSet: 'canonical',
    CodeSystem: 'canonical',
  }),
);

/** What a library takes and gives, and the data that its definitions can retrieve, across includes. */
export function inferRequirements(library: CompiledLibrary): Requirements {
  const root = outlineOf(library);
  const model = fhirModel(fhirVersionOf(root) ?? defaultFhirVersion);
  const definitions = [...root.declared.definition.values()];
  const describe = (use: 'in' | 'out') => (declaration: Statement) => {
    const type = inferTypes(declaration, root, model);
    return { name: declaration.name, use, type: typeCode(itemType(type) ?? type, model), list: !!itemType(type) };
  };

  const requirements = new Map<string, JsonObject>();
  const seen = new Set<Statement>();
  const enter = (declaration: Statement & ParameterDef, owner: Outline) => {
    if (seen.has(declaration)) return;
    seen.add(declaration);
    inferTypes(declaration, owner, model);
    if (declaration.expression) visit(declaration.expression, owner);
  };
  const visit = (node: Node, owner: Outline) => {
    if (node.type === 'Retrieve') {
      const requirement = requirementOf(node as RetrieveNode, owner);
      if (!isTerminologyType(requirement.type as string)) requirements.set(JSON.stringify(requirement), requirement);
    }
    const definition = node.type === 'ExpressionRef' && find(owner, 'definition', node);
    if (definition) enter(definition.target, definition.library);
    const called = node.type === 'FunctionRef' && find(owner, 'overloads', node);
    if (called) for (const candidate of candidatesFor(node, called.target, model)) enter(candidate, called.library);
    for (const child of childrenOf(node)) visit(child, owner);
  };
  for (const definition of definitions) enter(definition, root);

  return {
    parameters: [
      ...[...root.declared.parameter.values()].map(describe('in')),
      ...definitions.filter(({ accessLevel }) => accessLevel !== 'Private').map(describe('out')),
    ],
    dataRequirements: [...requirements.values()],
  };
}

function typeCode(type: Type | undefined, model: FhirModel): string {
  const point = pointType(type);
  if (point) return /^(Date|DateTime|Time)$/.test(systemName(point) ?? '') ? 'Period' : 'Range';
  const name = fhirName(type);
  if (name === undefined) return fhirTypeOfSystemType.get(systemName(type)) ?? 'Any';
  return name.includes('.') ? 'BackboneElement' : (model.type(name)?.code ?? 'Any');
}

function requirementOf({ dataType, templateId, codeProperty: path, codes }: RetrieveNode, owner: Outline): JsonObject {
  const type = fhirName(named(dataType)) ?? dataType;
  const profiled = templateId?.includes('/') && templateId !== `http://hl7.org/fhir/StructureDefinition/${type}`;
  const filter = codes && path !== undefined ? codeFilter(codes, owner) : undefined;
  return compact({ type, profile: profiled ? [templateId ?? ''] : [], codeFilter: filter && [{ path, ...filter }] });
}

/** Nothing when the codes are only known at run time: the requirement then covers the whole type. */
function codeFilter(codes: Node, owner: Outline): JsonObject | undefined {
  const valueSet = codes.type === 'ValueSetRef' && find(owner, 'valueSet', codes)?.target;
  if (valueSet) return { valueSet: valueSet.version ? `${valueSet.id}|${valueSet.version}` : valueSet.id };
  const code = codingsOf(codes, owner);
  return code?.length ? { code } : undefined;
}

function codingsOf(node: Node, owner: Outline): JsonObject[] | undefined {
  const all = (nodes: Node[], from = owner) => {
    const lists = nodes.map((one) => codingsOf(one, from));
    return lists.every((list) => list !== undefined) ? lists.flat() : undefined;
  };
  const coding = (from: Outline, codeSystem: Reference, code: unknown, display: unknown) => {
    const { id: system, version } = find(from, 'codeSystem', codeSystem)?.target ?? {};
    return [compact({ system, version, code: code as string, display: display as string | undefined })];
  };
  switch (node.type) {
    case 'Code':
      return coding(owner, node.system as Reference, node.code, node.display);
    case 'CodeRef': {
      const found = find(owner, 'code', node);
      return found && coding(found.library, found.target.codeSystem, found.target.id, found.target.display);
    }
    case 'ConceptRef': {
      const found = find(owner, 'concept', node);
      const references = found?.target.code.map((code) => ({ ...code, type: 'CodeRef' }));
      return references && all(references, found?.library);
    }
    case 'Literal':
      return systemName(named(node.valueType as string)) === 'String' ? [{ code: node.value as string }] : undefined;
    case 'ToList':
    case 'ToConcept':
      return all(operandsOf(node));
    case 'List':
      return all(childrenOf(node));
    case 'Property':
      return node.path === 'codes' && node.source ? all(childrenOf(node)) : undefined;
    default:
      return undefined;
  }
}
