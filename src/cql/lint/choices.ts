import type { FhirModel } from '../data/model.js';
import { childrenOf, operandsOf, type Node, type QueryNode, type Type } from '../elm/elm.js';
import { isConversion, mayOverlap, type Place } from '../elm/origins.js';
import { describeType, fhir, fhirName, resultType, systemName, testedType } from '../elm/types.js';
import type { Check, Finding, Setting } from './check.js';
import { elementsAt, elementsReadBy, holderOf, nameOf, typesOf, type Element } from './elements.js';

/** A choice that is quietly read as one of its types, or tested for a type that it cannot have. */
export const checkChoices: Check = (place, setting) =>
  usesProfiles(place)
    ? []
    : [checkTypeTest, checkOperands, checkValueOf, checkSort].flatMap((check) => check(place, setting));

/** A model of profiles narrows choices in ways that FHIR's own model does not show. */
const usesProfiles = ({ library }: Place) =>
  library.elm.usings?.def?.some(({ localIdentifier }) => localIdentifier !== 'System' && localIdentifier !== 'FHIR');

const onlyChoice = ([element, ...others]: Element[]) =>
  element?.field.choice && others.length === 0 ? element : undefined;

const choiceAt = (place: Place | undefined, model: FhirModel) => place && onlyChoice(elementsReadBy(place, model));

/** One that the author wrote: the compiler's own have no locator. */
const isTypeTest = ({ type, locator }: Node) => (type === 'Is' || type === 'As') && locator !== undefined;

function operandOf(place: Place): Place | undefined {
  const [node] = operandsOf(place.node);
  return node && { ...place, node };
}

/** The types for which the author tests the same element in this statement. */
function typesTestedFor(choice: Element, { statement, model }: Setting, kind?: 'Is'): Type[] {
  return statement
    .filter(({ node }) => isTypeTest(node) && node.type === (kind ?? node.type))
    .filter((test) => choiceAt(operandOf(test), model)?.field === choice.field)
    .flatMap(({ node }) => testedType(node) ?? []);
}

const mayBe = (choice: Element, tested: Type, model: FhirModel) =>
  typesOf(choice).some((type) => mayOverlap(fhir(type), tested, model));

function checkTypeTest(place: Place, setting: Setting): Finding[] {
  const { model } = setting;
  const choice = isTypeTest(place.node) ? choiceAt(operandOf(place), model) : undefined;
  const tested = choice && testedType(place.node);
  if (!choice || tested?.type !== 'NamedTypeSpecifier' || mayBe(choice, tested, model)) return [];
  const written = (systemName(tested) ?? fhirName(tested))?.toLowerCase();
  const twin = typesOf(choice).find((type) => type.toLowerCase() === written);
  const isSpareBranch = !twin && typesTestedFor(choice, setting).some((type) => mayBe(choice, type, model));
  const remedy = twin ? `Did you mean FHIR.${twin}?` : `It is one of: ${typesOf(choice).join(', ')}.`;
  const message = `${nameOf(choice)} is never a ${describeType(tested)}. ${remedy}`;
  return [{ severity: isSpareBranch ? 'warning' : 'error', code: 'invalid', message }];
}

/** The casts that the compiler put around an operand: one, or one for each type that converts to what is needed. */
function implicitCasts(place: Place): Place[] {
  const { node } = place;
  if (node.locator !== undefined) return [];
  if (node.type === 'As') return operandOf(place)?.node.locator === undefined ? [] : [place];
  const inner = node.type === 'Case' ? (node.caseItem as { then: Node }[]).map(({ then }) => then) : operandsOf(node);
  const isWrapper = node.type === 'Case' || /^To[A-Z]/.test(node.type) || isConversion(place);
  return isWrapper ? inner.flatMap((one) => implicitCasts({ ...place, node: one })) : [];
}

function checkOperands(place: Place, setting: Setting): Finding[] {
  // A cast is the author's, or one branch of a conversion to another choice. Other wrapping is judged with what uses it.
  if (place.node.type === 'As' || isWrapperOfCast(place)) return [];
  return childrenOf(place.node).flatMap((node) => {
    const casts = implicitCasts({ ...place, node });
    const read = casts[0] && operandOf(casts[0]);
    const choice = read && (choiceAt(read, setting.model) ?? choiceAt(holderOf(read, 'value'), setting.model));
    if (!choice) return [];
    const kept = casts.map((cast) => testedType(cast.node)).map((type) => fhirName(type) ?? systemName(type) ?? '');
    return dropped(choice, lossOf(choice, kept, place.node), setting);
  });
}

const isWrapperOfCast = (place: Place) => implicitCasts(place).length > 0;

interface Loss {
  type: string;
  remedy: string;
}

/** How a remedy writes the element, with X for the author's alias. */
const sampleOf = ({ field }: Element) => `X.${field.name}`;

function lossOfTime(choice: Element, type: 'Period' | 'dateTime'): Loss {
  const both = `Coalesce(${sampleOf(choice)} as dateTime, (${sampleOf(choice)} as Period).start)`;
  const kept = type === 'Period' ? 'dateTime' : 'Period';
  return { type, remedy: `Read both, as in ${both}, or write "as ${kept}" if only that counts.` };
}

/** The type that real data has, and that means the same as one which is kept. */
function lossOf(choice: Element, kept: string[], user: Node): Loss | undefined {
  const has = (type: string) => typesOf(choice).includes(type);
  const keeps = (...types: string[]) => kept.every((type) => types.includes(type));
  const sample = sampleOf(choice);
  if (user.type === 'InValueSet' && has('CodeableConcept') && !kept.includes('CodeableConcept'))
    return { type: 'CodeableConcept', remedy: `Write (${sample} as CodeableConcept).` };
  // The URL of an extension, or the question that is answered, fixes which type it has.
  if (has('uri') && has('boolean')) return undefined;

  if (keeps('dateTime', 'instant', 'date') && has('Period')) return lossOfTime(choice, 'Period');
  if (keeps('Period') && has('dateTime')) return lossOfTime(choice, 'dateTime');

  const giveUnit = `Give the number a unit, as in 5 'mg', or write (${sample} as Quantity).value.`;
  if (has('Quantity') && keeps('integer', 'Integer')) return { type: 'Quantity', remedy: giveUnit };
  if (
    keeps('Quantity', 'SimpleQuantity', 'Age', 'Duration') &&
    isComparison(user) &&
    operandsOf(user).some(isBareNumber)
  )
    return { type: 'Quantity with a unit', remedy: giveUnit };
  if (has('CodeableConcept') && keeps('string'))
    return {
      type: 'CodeableConcept',
      remedy: 'Compare it with a code by ~, or write "as string" if only text counts.',
    };

  // These say yes by a date or a number as well as by true, so only a test for false is safe.
  const isYesOrMore = /^(deceased|abatement|multipleBirth)$/.test(choice.field.name);
  const type = isYesOrMore ? ['dateTime', 'date', 'integer'].find(has) : undefined;
  if (type === undefined || !keeps('boolean') || testsForFalse(user)) return undefined;
  return { type, remedy: `For "yes", write: ${sample} is true or ${sample} is ${type}.` };
}

const isComparison = ({ type }: Node) => /^(Equal|NotEqual|Equivalent|(Less|Greater)(OrEqual)?)$/.test(type);

const isBareNumber = (node: Node) => node.type === 'ToQuantity' && node.locator === undefined;

const testsForFalse = (node: Node) =>
  node.type === 'IsFalse' || operandsOf(node).some(({ type, value }) => type === 'Literal' && value === 'false');

/** Nothing if the statement tests the element's type, or reads the lost one, for then the author has that in mind. */
function dropped(choice: Element, loss: Loss | undefined, setting: Setting): Finding[] {
  if (!loss || typesTestedFor(choice, setting, 'Is').length > 0) return [];
  if (typesTestedFor(choice, setting).some((type) => fhirName(type) === loss.type)) return [];
  const message = `${nameOf(choice)} is a choice of types, and without a cast this misses one that is a ${loss.type}. ${loss.remedy}`;
  return [{ severity: 'warning', code: 'invalid', message }];
}

const isTimeOrPeriod = (choice: Element) =>
  typesOf(choice).includes('Period') && typesOf(choice).includes('dateTime') && !typesOf(choice).includes('Quantity');

/** A Period has no `value`. */
function checkValueOf(place: Place, setting: Setting): Finding[] {
  const choice = choiceAt(holderOf(place, 'value'), setting.model);
  return choice && isTimeOrPeriod(choice) ? dropped(choice, lossOfTime(choice, 'Period'), setting) : [];
}

/** Periods have no order, so they stay where they were. */
function checkSort({ node }: Place, setting: Setting): Finding[] {
  const columns = node.type === 'Query' ? ((node as QueryNode).sort?.by ?? []) : [];
  return columns.flatMap(({ path }) => {
    const choice = path === undefined ? undefined : onlyChoice(elementsAt(resultType(node), path, setting.model));
    if (!choice || !isTimeOrPeriod(choice)) return [];
    const { name } = choice.field;
    const message = `${nameOf(choice)} is a choice of types, and sorting by it does not put a Period in order. Sort by Coalesce(${name} as dateTime, (${name} as Period).start).`;
    return [{ severity: 'warning', code: 'invalid', message }];
  });
}
