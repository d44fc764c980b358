import { Code, CodeSystem, Concept, CQLValueSet, DateTime, Quantity, Ratio } from 'cql-execution';
import { Date as CqlDate } from 'cql-execution';
import { Uncertainty } from 'cql-execution/lib/datatypes/uncertainty.js';
import { isTime } from '../data/convert.js';
import { FhirElement } from '../data/element.js';
import { operandsOf, type Node, type Type } from '../elm/elm.js';
import { alternatives, describeType, fhirName, itemType, pointType } from '../elm/types.js';
import { resultType, systemName, testedType, tupleElements } from '../elm/types.js';
import { evaluationOf } from '../evaluation.js';
import { asPointOf } from '../values/points.js';
import { Interval } from '../values/upstream.js';
import { withOne, type Corrections, type Evaluate, type Site } from './corrected.js';
import { constructorOf, isTuple } from './structures.js';

/** Takes a value that is not null. */
type Test = (value: unknown) => boolean;

const systemTests: Record<string, Test | undefined> = {
  Any: () => true,
  Boolean: (value) => typeof value === 'boolean',
  Integer: (value) => Number.isInteger(value) || value instanceof Uncertainty,
  Long: (value) => typeof value === 'bigint',
  Decimal: (value) => typeof value === 'number',
  String: (value) => typeof value === 'string',
  Date: (value) => value instanceof CqlDate,
  DateTime: (value) => value instanceof DateTime && !value.isTime(),
  Time: isTime,
  Quantity: (value) => value instanceof Quantity,
  Ratio: (value) => value instanceof Ratio,
  Code: (value) => value instanceof Code,
  Concept: (value) => value instanceof Concept,
  ValueSet: (value) => value instanceof CQLValueSet,
  CodeSystem: (value) => value instanceof CodeSystem,
  Vocabulary: (value) => value instanceof CQLValueSet || value instanceof CodeSystem,
};

/** Integers and Decimals are both numbers at run time: this is which of them a static type allows, if only one. */
export function numberKind(type: Type | undefined): 'Integer' | 'Decimal' | undefined {
  const names = type ? alternatives(type).map(systemName) : [];
  if (names.includes('Any') || names.includes('Integer') === names.includes('Decimal')) return undefined;
  return names.includes('Integer') ? 'Integer' : 'Decimal';
}

const orNull = (test: Test) => (value: unknown) => value == null || test(value);

/** Tests for a type. `known` is what the compiler knew of the value. */
export function typeTest(type: Type, known?: Type): Test {
  if ('choice' in type) {
    const tests = alternatives(type).map((option) => typeTest(option, known));
    return (value) => tests.some((test) => test(value));
  }
  switch (type.type) {
    case 'ListTypeSpecifier': {
      const test = orNull(typeTest(type.elementType, itemType(known)));
      return (value) => Array.isArray(value) && value.every(test);
    }
    case 'IntervalTypeSpecifier': {
      const test = orNull(typeTest(type.pointType, pointType(known)));
      return (value) =>
        value instanceof Interval && test(asPointOf(value, value.low)) && test(asPointOf(value, value.high));
    }
    case 'TupleTypeSpecifier': {
      const tests = new Map(type.element?.map(({ name, elementType }) => [name, orNull(typeTest(elementType))]));
      return (value) => isTuple(value) && Object.entries(value).every(([name, item]) => tests.get(name)?.(item));
    }
    default: {
      const className = fhirName(type);
      if (className !== undefined) return (value) => value instanceof FhirElement && value.type.is(className);
      const name = systemName(type) ?? '';
      const test = Object.hasOwn(systemTests, name) ? systemTests[name] : undefined;
      if (!test) throw new Error(`The type ${type.name} is not supported: only System and FHIR types are.`);
      const otherNumber = (name === 'Integer' || name === 'Decimal') && (numberKind(known) ?? name) !== name;
      return otherNumber ? () => false : test;
    }
  }
}

/** What is known of an operand, looking through casts to Any or to a choice, which forget it. */
export function knownType(node: Node | undefined): Type | undefined {
  const type = resultType(node);
  const vague = type && (systemName(type) === 'Any' || 'choice' in type);
  return (node?.type === 'As' && vague ? knownType(operandsOf(node)[0]) : undefined) ?? type;
}

function readTest(node: Node) {
  const [operand] = operandsOf(node);
  const type = testedType(node);
  if (!type) throw new Error(`${node.type} names no type.`);
  const known = knownType(operand);
  return { type, known, operand, test: typeTest(type, known) };
}

function cast(node: Node, { model }: Site): Evaluate {
  const { type, known, operand, test } = readTest(node);
  // The compiler types every null in this way.
  if (operand?.type === 'Null') return () => null;
  // CQL casts between a class and a tuple that has its elements.
  const construct = tupleElements(known) && constructorOf(type, model);
  if (construct) return withOne(operand, (tuple, ctx) => (isTuple(tuple) ? construct(tuple, ctx) : null));
  const classAsTuple = tupleElements(type) && known?.type === 'NamedTypeSpecifier' && systemName(known) !== 'Any';
  return withOne(operand, (value, ctx) => {
    if (value === null || classAsTuple) return value;
    if (test(value)) {
      if (value instanceof FhirElement) evaluationOf(ctx).doubts.understand(value);
      return value;
    }
    if (node.strict) throw new Error(`The value cannot be cast as ${describeType(type)}.`);
    return null;
  });
}

export const typeTests: Corrections = {
  As: cast,
  Is: (node) => {
    const { test, operand } = readTest(node);
    return withOne(operand, (value) => value !== null && test(value));
  },
};
