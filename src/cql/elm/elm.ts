import { isObject, type JsonObject } from '../../fhir/json.js';
import { messageOf, type SourcePosition } from '../../fhir/outcome.js';

export type Type =
  | { type: 'NamedTypeSpecifier'; name: string }
  | { type: 'ListTypeSpecifier'; elementType: Type }
  | { type: 'IntervalTypeSpecifier'; pointType: Type }
  | { type: 'TupleTypeSpecifier'; element?: { name: string; elementType: Type }[] }
  | { type: 'ChoiceTypeSpecifier'; choice: Type[] };

export interface Typed {
  resultTypeName?: string;
  resultTypeSpecifier?: Type;
}

/** An expression, with the attributes that several kinds share. */
export interface Node extends Typed {
  type: string;
  locator?: string;
  name?: string;
  libraryName?: string;
  operand?: Node | Node[];
  signature?: Type[];
  [attribute: string]: unknown;
}

export interface Reference {
  name: string;
  libraryName?: string;
}

export interface PropertyNode extends Node {
  path: string;
  scope?: string;
  source?: Node;
}

/** A Tuple or an Instance. */
export interface SelectorNode extends Node {
  classType?: string;
  element?: { name: string; value: Node }[];
}

export interface RetrieveNode extends Node {
  dataType: string;
  templateId?: string;
  codeProperty?: string;
  codeComparator?: string;
  codes?: Node;
  dateProperty?: string;
  dateRange?: Node;
}

export interface SortItem {
  direction: string;
  path?: string;
  expression?: Node;
}

export interface QueryNode extends Node {
  source: { alias: string; expression: Node }[];
  let?: { identifier: string; expression: Node }[];
  relationship?: { type: 'With' | 'Without'; alias: string; expression: Node; suchThat: Node }[];
  where?: Node;
  return?: { distinct?: boolean; expression: Node };
  aggregate?: { identifier: string; distinct?: boolean; starting?: Node; expression: Node };
  sort?: { by: SortItem[] };
}

interface Declaration extends Typed {
  name: string;
  locator?: string;
  accessLevel?: string;
}

/** An expression definition or, with `type` FunctionDef, a function. */
export interface Statement extends Declaration {
  type?: string;
  context?: string;
  expression?: Node;
  external?: boolean;
  fluent?: boolean;
  operand?: { name: string; operandType?: string; operandTypeSpecifier?: Type }[];
}

export interface ParameterDef extends Declaration {
  default?: Node;
  parameterType?: string;
  parameterTypeSpecifier?: Type;
}

export interface VocabularyDef extends Declaration {
  id: string;
  version?: string;
}

export interface CodeDef extends Declaration {
  id: string;
  display?: string;
  codeSystem: Reference;
}

export interface ConceptDef extends Declaration {
  display?: string;
  code: Reference[];
}

export interface Annotation {
  type: string;
  message?: string;
  errorSeverity?: string;
  errorType?: string;
  startLine?: number;
  startChar?: number;
}

interface Tags {
  type: string;
  t?: { name: string; value?: string }[];
}

type Section<T> = { def?: T[] };

export interface Elm {
  identifier?: { id?: string; system?: string; version?: string };
  annotation?: Annotation[];
  usings?: Section<{ localIdentifier: string; uri: string; version?: string; annotation?: Tags[] }>;
  includes?: Section<{ localIdentifier: string; path: string; version?: string; locator?: string }>;
  parameters?: Section<ParameterDef>;
  codeSystems?: Section<VocabularyDef>;
  valueSets?: Section<VocabularyDef>;
  codes?: Section<CodeDef>;
  concepts?: Section<ConceptDef>;
  statements?: Section<Statement>;
}

/** The attributes without which a section's entries cannot be told apart. */
const requiredAttributes = {
  usings: ['localIdentifier'],
  includes: ['localIdentifier', 'path'],
  parameters: ['name'],
  codeSystems: ['name', 'id'],
  valueSets: ['name', 'id'],
  codes: ['name', 'id'],
  concepts: ['name'],
  statements: ['name'],
};

const hasAsText = (holder: JsonObject, optional: string[]) =>
  optional.every((name) => holder[name] === undefined || typeof holder[name] === 'string');

/** Checks what a library's header is read from. The rest is checked by `checkAttributes`, before it is compiled. */
export function parseElm(text: string): Elm {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw new Error(`The ELM is not valid JSON: ${messageOf(error)}`, { cause: error });
  }
  const library = isObject(json) ? json.library : undefined;
  if (!isObject(library)) throw new Error('The JSON is not ELM: it has no "library" object.');
  const { identifier = {} } = library;
  if (!isObject(identifier) || !hasAsText(identifier, ['id', 'system', 'version'])) {
    throw new Error('In the ELM, library.identifier must give its id, system and version as text.');
  }
  for (const [name, attributes] of Object.entries(requiredAttributes)) {
    const { [name]: section = {} } = library;
    const { def: entries = [] } = isObject(section) ? section : { def: null };
    const complete = (entry: unknown) => isObject(entry) && attributes.every((key) => typeof entry[key] === 'string');
    if (!Array.isArray(entries) || !entries.every(complete)) {
      throw new Error(`In the ELM, library.${name}.def must be a list of objects with ${attributes.join(' and ')}.`);
    }
    if (!entries.filter(isObject).every((entry) => hasAsText(entry, ['version', 'locator'])))
      throw new Error(`In the ELM, library.${name}.def must give each version and locator as text.`);
  }
  return library;
}

/** Splits an include's path, which may begin with the URL of a namespace. */
export function identifierOf(path: string): { name: string; namespace?: string } {
  const slash = path.lastIndexOf('/');
  return { name: path.slice(slash + 1), namespace: slash < 0 ? undefined : path.slice(0, slash) };
}

export function positionOf(locator: string | undefined, library: string | undefined): SourcePosition | undefined {
  const [, line, column] = /^(\d+):(\d+)/.exec(locator ?? '') ?? [];
  return line === undefined ? undefined : { library, line: Number(line), column: Number(column) };
}

export const operandsOf = ({ operand }: Node): Node[] => (operand ? [operand].flat() : []);

const notExpressions = /^(annotation|signature)$|Specifier$/;

/** The nearest expressions below a node, through whatever clauses hold them. */
export function childrenOf(node: object): Node[] {
  return Object.entries(node).flatMap(([name, value]: [string, unknown]) => {
    if (typeof value !== 'object' || value === null || notExpressions.test(name)) return [];
    return 'type' in value && typeof value.type === 'string' ? [value as Node] : childrenOf(value);
  });
}
