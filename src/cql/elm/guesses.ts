import type { FhirModel } from '../data/model.js';
import { operandsOf, type Node, type Statement, type Type } from './elm.js';
import { find, type Outline } from './outline.js';
import { distance, fhirName, pointType, resultType, systemName, testedType } from './types.js';

/** Where an operator takes one type and is given a choice, the compiler picks a type, casts to it and converts. */
export interface Guess {
  /** The choice. */
  read: Node;
  /** What the operator is given, such as `DateTime` or `Interval<Quantity>`. Absent if it has no System form. */
  wanted?: string;
  /** False where the operator takes the FHIR value as it is. */
  converts: boolean;
  /** The casts and conversions, around another operand. */
  around: (operand: Node) => Node;
}

interface Setting {
  library: Outline;
  model: FhirModel;
  declaration: Statement;
}

/** The name under which the casts are given the choice. */
export const guessedVariable = '$choice';

const implicitConversion = /^To(Decimal|Long|Quantity|DateTime|Concept)$/;

const systemForms = new Map(
  Object.entries({
    Quantity: 'Quantity',
    Coding: 'Code',
    CodeableConcept: 'Concept',
    Period: 'Interval<DateTime>',
    Range: 'Interval<Quantity>',
  }),
);

function systemFormOf(type: Type | undefined, model: FhirModel): string | undefined {
  const point = pointType(type);
  if (point) return `Interval<${systemFormOf(point, model)}>`;
  const fhirType = model.type(fhirName(type) ?? '');
  if (!fhirType) return systemName(type);
  return fhirType.primitive ?? fhirType.lineage.map((name) => systemForms.get(name)).find(Boolean);
}

const helperCalled = (node: Node, { library }: Setting) =>
  node.type === 'FunctionRef' &&
  operandsOf(node).length === 1 &&
  find(library, 'overloads', node)?.library.name === 'FHIRHelpers'
    ? node.name
    : undefined;

const withOperand = (node: Node, operand: Node): Node => ({
  ...node,
  operand: Array.isArray(node.operand) ? [operand] : operand,
});

/** Models of profiles, such as QI-Core, convert every choice as it is read. What was in the data is further in. */
function choiceIn(operand: Node, setting: Setting): Pick<Guess, 'read' | 'around'> {
  const [inner] = helperCalled(operand, setting) === 'ToValue' ? operandsOf(operand) : [];
  return inner ? { read: inner, around: (one) => withOperand(operand, one) } : { read: operand, around: (one) => one };
}

function cast(node: Node, setting: Setting): Guess | undefined {
  const [[operand], type] = [operandsOf(node), testedType(node)];
  // Without locators, a cast that was written still shows: the compiler gives it a specifier, and its own a name.
  const isWritten = setting.declaration.locator === undefined && node.asType === undefined;
  if (!operand || !type || isWritten || operand.type === 'Null') return undefined;
  const from = resultType(operand);
  if (from && distance(from, type, setting.model) < Infinity) return undefined;
  const { read, around } = choiceIn(operand, setting);
  const [wanted, converts] = [systemFormOf(type, setting.model), fhirName(type) === undefined];
  return { read, wanted, converts, around: (one) => withOperand(node, around(one)) };
}

/** Where several of the types would serve, the compiler tries each. */
function eachCast(node: Node, setting: Setting): Guess | undefined {
  const items = node.caseItem as { when: Node; then: Node }[];
  const [first] = items;
  const isTrial = ({ when }: { when: Node }) => when.type === 'Is' && when.locator === undefined;
  const [operand] = first && !node.comparand && items.every(isTrial) ? operandsOf(first.when) : [];
  const otherwise = node.else as Node;
  if (!operand || (otherwise.type === 'As' ? operandsOf(otherwise)[0] : otherwise)?.type !== 'Null') return undefined;
  const arms = items.flatMap(({ when, then }) => {
    const arm = guessIn(then, setting);
    return arm ? { when, arm } : [];
  });
  if (arms.length < items.length) return undefined;
  const { read, around } = choiceIn(operand, setting);
  const [wanted, ...others] = new Set(arms.map(({ arm }) => arm.wanted));
  return {
    read,
    wanted: others.length === 0 ? wanted : undefined,
    converts: arms.every(({ arm }) => arm.converts),
    around: (one) => ({
      ...node,
      caseItem: arms.map(({ when, arm }) => ({ when: withOperand(when, around(one)), then: arm.around(one) })),
    }),
  };
}

/** The guess of which this node is the outermost part. What the author wrote has a locator. */
export function guessIn(node: Node, setting: Setting): Guess | undefined {
  if (node.locator !== undefined) return undefined;
  if (node.type === 'As' || node.type === 'Case') {
    const guess = node.type === 'As' ? cast(node, setting) : eachCast(node, setting);
    return guess?.read.name === guessedVariable ? undefined : guess;
  }
  const to = implicitConversion.exec(node.type)?.[1];
  const [operand] = to !== undefined || helperCalled(node, setting)?.startsWith('To') ? operandsOf(node) : [];
  const inner = operand && guessIn(operand, setting);
  return (
    inner && {
      ...inner,
      wanted: to ?? inner.wanted,
      converts: true,
      around: (one) => withOperand(node, inner.around(one)),
    }
  );
}
