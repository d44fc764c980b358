import type { Corrections } from './nodes/corrected.js';
import { property } from './nodes/property.js';
import { queries } from './nodes/query.js';
import { references } from './nodes/references.js';
import { retrieve } from './nodes/retrieve.js';
import { structures } from './nodes/structures.js';
import { terminology } from './nodes/terminology.js';
import { typeTests } from './nodes/type-tests.js';
import { operators } from './operators/index.js';

interface Correction {
  /** What is wrong with cql-execution's node. */
  reason: string;
  /** Set where its values are right. */
  only?: 'speed' | 'messages';
  nodes: string[];
}

const row = (reason: string, nodes: string): Correction => ({ reason, nodes: nodes.split(/\s+/) });

/**
 * Every ELM node that we correct. All others are cql-execution's own, and taking a name out of here hands it back.
 * test/cql/corrections.test.ts has a case that upstream gets wrong for each, and fails when upstream catches up.
 */
export const corrections: Correction[] = [
  row(
    'The node is missing, or fails on null.',
    'ProperContains ProperIn PointFrom Precision LowBoundary HighBoundary ToChars ToLong ConvertsToLong InCodeSystem AnyInCodeSystem Children Descendents Repeat Length',
  ),
  row('A Long is kept as text.', 'Literal MinValue MaxValue Negate Power Modulo Min Max IndexOf Case'),
  row(
    'Decimals are binary fractions, and are not rounded to eight places.',
    'Add Subtract Multiply Divide TruncatedDivide Round Exp Ln Sum Product Avg Median Variance PopulationVariance StdDev PopulationStdDev GeometricMean TimezoneOffsetFrom',
  ),
  row(
    'A whole Decimal is taken for an Integer, so that open boundaries step by 1.',
    `Successor Predecessor Start End Width Size Before After SameAs SameOrBefore SameOrAfter Meets MeetsBefore MeetsAfter
    Overlaps OverlapsBefore OverlapsAfter Includes IncludedIn ProperIncludes ProperIncludedIn Union Intersect Except Collapse ToString`,
  ),
  row(
    'Arbitrary units such as [IU] do not compare, and small amounts are rounded away.',
    'Equal Equivalent Less LessOrEqual Greater GreaterOrEqual Contains In Starts Ends Distinct ConvertQuantity CanConvertQuantity',
  ),
  row(
    'A value that does not exist is given, not null or an error.',
    'Abs Ceiling Floor Truncate Log Date DateTime Time Interval',
  ),
  row(
    'The accepted forms are not those of the specification.',
    'ToInteger ToDecimal ToQuantity ToDate ToConcept ConvertsToInteger ConvertsToDecimal ConvertsToQuantity ConvertsToString ConvertsToDate',
  ),
  row("The zone is not the evaluation's.", 'ToDateTime DateFrom TimeFrom CalculateAge'),
  row(
    'Empty strings, nulls and patterns are misread.',
    'Combine Split SplitOnMatches Matches ReplaceMatches Substring',
  ),
  row('An uncertain number becomes NaN.', 'Indexer Slice'),
  row('The result has the wrong shape.', 'Expand Flatten Mode'),
  row('Duplicates are dropped unasked, times sort as text, and a null source has a row.', 'Query With Without'),
  row(
    'A name in another library, or in another context, is not found.',
    'Code CodeRef Concept ConceptRef ExpressionRef',
  ),
  row('Overloads and types are judged by values alone.', 'FunctionRef Is As'),
  row(
    "Elements are confused with JavaScript's own properties, and classes are made as tuples.",
    'Property Tuple Instance',
  ),
  row('Only codes can be compared, references are not followed, and nothing is indexed.', 'Retrieve'),
  { ...row('The right operand is evaluated when the left has decided.', 'And Or Implies'), only: 'speed' },
  {
    ...row('An order with no code that the set could hold is taken not to be in it.', 'InValueSet AnyInValueSet'),
    only: 'messages',
  },
  { ...row('A null that the author tests for is no doubt.', 'IsNull IsTrue IsFalse Coalesce'), only: 'messages' },
  { ...row('Elements are evaluated side by side, which mixes up their doubts.', 'List'), only: 'messages' },
  { ...row("Its error is in Java's words.", 'SingletonFrom'), only: 'messages' },
  { ...row('It goes through luxon.', 'DurationBetween DifferenceBetween CalculateAgeAt'), only: 'speed' },
];

export const implementations = {
  ...operators,
  ...queries,
  ...references,
  ...structures,
  ...terminology,
  ...typeTests,
  Property: property,
  Retrieve: retrieve,
} as Corrections;

const inForce = new Map(corrections.flatMap(({ nodes }) => nodes.map((node) => [node, implementations[node]])));

export const correctionOf = (type: string) => inForce.get(type);
