// A choice that the compiler cast to one of its types. Another type is used if it has one meaning there, or doubted.
import { Date as CqlDate } from 'cql-execution';
import { isReference } from '../data/chart-view.js';
import { isTime } from '../data/convert.js';
import { FhirElement } from '../data/element.js';
import { quantityIn } from '../data/system-value.js';
import { positionOf, type Node } from '../elm/elm.js';
import { guessedVariable, type Guess } from '../elm/guesses.js';
import { evaluationOf } from '../evaluation.js';
import type { Context } from '../values/context.js';
import { toSystem } from '../values/model-value.js';
import { lowerBound, neighbour, upperBound } from '../values/points.js';
import { quantity } from '../values/quantity.js';
import { Somewhere } from '../values/ranges.js';
import { dateTimeOf, offsetOf } from '../values/temporal.js';
import { Code, Concept, DateTime, Interval, Quantity } from '../values/upstream.js';
import { inWords, kindInWords } from '../values/words.js';
import { child, withOne, type Evaluate, type Site } from './corrected.js';
import { noteSource } from './unchecked-orders.js';

/** What an operator does with its operand, which says what else would serve. */
type Use = 'membership' | 'equivalence' | 'comparison' | 'duration' | 'calculation' | 'sum of quantities' | 'other';

const uses: [RegExp, Use][] = [
  [/^In(ValueSet|CodeSystem)$/, 'membership'],
  [/^Equivalent$/, 'equivalence'],
  [/^((Not)?Equal|(Less|Greater)(OrEqual)?|(Proper)?(In|Contains)|Before|After|Same\w+)$/, 'comparison'],
  [/^(Duration|Difference)Between$/, 'duration'],
  [/^(Add|Subtract|Multiply|Divide|Negate|Abs|Query)$/, 'calculation'],
];

function kindOf(value: unknown): string | undefined {
  if (typeof value === 'number') return Number.isInteger(value) ? 'Integer' : 'Decimal';
  if (typeof value === 'string') return 'String';
  if (value instanceof DateTime) return isTime(value) ? 'Time' : 'DateTime';
  if (value instanceof Interval) return `Interval<${kindOf(value.low ?? value.high)}>`;
  return Object.entries({ Date: CqlDate, Quantity, Code, Concept }).find(([, kind]) => value instanceof kind)?.[0];
}

/** These elements say yes by a date or a number as well as by true. */
const isYes = (value: unknown) =>
  value instanceof FhirElement && /^(deceased|abatement|multipleBirth)[A-Z]/.test(value.key ?? '');

/** A count or a score, such as 8 '{score}'. */
const isPlainNumber = ({ unit }: Quantity) => /^(1|1?\{[^}]*\})$/.test(unit);

/** The System value as one of the wanted type. Undefined if it has no such meaning, or more than one. */
function asWanted(plain: unknown, wanted: string | undefined, use: Use, name: string, ctx: Context): unknown {
  const kind = kindOf(plain);
  const isCompared = use === 'comparison' || use === 'equivalence';
  if (kind === undefined || wanted === undefined) return undefined;
  if (kind === wanted) return plain;
  if (wanted === `Interval<${kind}>`) return new Interval(plain, plain, true, true);
  if (
    plain instanceof Interval &&
    kind === `Interval<${wanted}>` &&
    (isCompared || (use === 'duration' && plain.low != null))
  )
    return new Somewhere(lowerBound(plain), upperBound(plain), name, plain);
  if (plain instanceof Code && wanted === 'Concept') return new Concept([plain], plain.display);
  if (plain instanceof Concept && wanted === 'Code' && use === 'equivalence') return plain;
  if (plain instanceof DateTime && kind === 'DateTime' && wanted === 'Date' && isCompared) return plain;
  if (plain instanceof CqlDate)
    return asWanted(dateTimeOf([plain.year, plain.month, plain.day], offsetOf(ctx)), wanted, use, name, ctx);
  if (plain instanceof Quantity && use === 'sum of quantities') return plain;
  if (plain instanceof Quantity)
    return isPlainNumber(plain) ? asWanted(plain.value, wanted, use, name, ctx) : undefined;
  if (typeof plain !== 'number') return undefined;
  if (wanted === 'Quantity') return quantity(plain);
  return wanted === 'Decimal' || (wanted === 'Integer' && use !== 'other') ? plain : undefined;
}

/** A result such as `<60 mg/dL`, which FHIRHelpers refuses, is somewhere on one side of its limit. */
function beyondLimit(value: unknown): Somewhere | undefined {
  if (!(value instanceof FhirElement) || !value.type.is('Quantity')) return undefined;
  const comparator = value.primitive('comparator') as string | null;
  const limit = comparator === null ? null : quantityIn(value);
  if (!limit || !/^[<>]=?$/.test(comparator ?? '')) return undefined;
  const direction = comparator?.startsWith('<') ? -1 : 1;
  const nearest = comparator?.endsWith('=') ? limit : neighbour(limit, direction);
  const name = `${comparator}${inWords(limit)}${value.source ? ` in ${value.source}` : ''}`;
  return direction < 0 ? new Somewhere(-Infinity, nearest, name) : new Somewhere(nearest, Infinity, name);
}

function meaningOf(value: unknown, guess: Guess, use: Use, ctx: Context): unknown {
  const { wanted, converts } = guess;
  const plain = toSystem(value);
  if (isReference(value) && (use === 'membership' || wanted === 'Concept')) {
    // A target that was not sent is a doubt already.
    const [code = null] = evaluationOf(ctx).view.follow(value);
    return code && meaningOf(code, guess, use, ctx);
  }
  if (use === 'membership' && (plain instanceof Code || plain instanceof Concept || typeof plain === 'string'))
    return value;
  if (converts && wanted === 'Boolean' && isYes(value)) return true;
  if (!converts && use !== 'comparison' && use !== 'equivalence')
    return kindOf(plain) === wanted && wanted ? value : undefined;
  const meant = asWanted(plain, wanted, use, inWords(value), ctx);
  if (value instanceof FhirElement) noteSource(meant, value);
  return meant;
}

/** Makes the doubts for one place in the logic that passes over a value: one for each type. */
export function passingOver(locator: string | undefined, { library, declaration }: Site) {
  const line = positionOf(locator, library.name)?.line;
  const place = `"${declaration.name}"${line === undefined ? '' : ` (line ${line})`}`;
  return (value: unknown) => {
    const element = value instanceof FhirElement ? value : undefined;
    const what = element?.source && element.key ? `The ${element.key} of ${element.source}` : 'A value';
    return {
      message: `${what} was passed over: ${place} cannot use ${kindInWords(value)} there.`,
      key: `${library.name} ${place} ${kindInWords(value)}`,
      subject: element,
    };
  };
}

/** `user` is the node that takes it. */
export function guessed(guess: Guess, user: Node, locator: string | undefined, site: Site): Evaluate {
  const { resultTypeName, resultTypeSpecifier } = guess.read;
  const casts = child(guess.around({ type: 'AliasRef', name: guessedVariable, resultTypeName, resultTypeSpecifier }));
  const variable = site.variable(guessedVariable);
  const use = user.isMadeQuantity
    ? 'sum of quantities'
    : (uses.find(([operators]) => operators.test(user.type))?.[1] ?? 'other');
  const doubtOf = passingOver(locator, site);
  return withOne(guess.read, async (value, ctx) => {
    if (value === null) return null;
    const bounded = use === 'comparison' && guess.wanted === 'Quantity' ? beyondLimit(value) : undefined;
    const cast: unknown = bounded ?? (await casts.execute(ctx.childContext({ [variable]: value })));
    if (cast == null && toSystem(value) === null) return null;
    const result = cast ?? meaningOf(value, guess, use, ctx);
    const { doubts } = evaluationOf(ctx);
    // A string is still looked for among a set's codes, but it is nearly always free text.
    const isText = use === 'membership' && value instanceof FhirElement && value.type.code === 'string';
    if (result === undefined || isText) doubts.raise(doubtOf(value));
    else if (value instanceof FhirElement) doubts.understand(value);
    return result ?? null;
  });
}
