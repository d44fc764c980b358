import type { FhirModel } from '../data/model.js';
import { childrenOf, operandsOf, type Node, type Type } from '../elm/elm.js';
import { isConversion, mayOverlap, type Place } from '../elm/origins.js';
import { usesProfiles } from '../elm/outline.js';
import { describeType, fhir, fhirName, systemName, testedType } from '../elm/types.js';
import type { Check, Finding, Setting } from './check.js';
import { elementsReadBy, holderOf, nameOf, typesOf, type Element } from './elements.js';

/** A choice that is quietly read as one of its types, or tested for a type that it cannot have. */
export const checkChoices: Check = (place, setting) =>
  // A model of profiles narrows choices in ways that FHIR's own model does not show.
  usesProfiles(place.library)
    ? []
    : [checkTypeTest, checkOperands, checkValueOf].flatMap((check) => check(place, setting));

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
  /** Where only some values of the type are lost. */
  which?: string;
  remedy: string;
}

/** How a remedy writes the element, with X for the author's alias. */
const sampleOf = ({ field }: Element) => `X.${field.name}`;

function lossOfPeriod(choice: Element, isCompared = false): Loss {
  const both = `Coalesce(${sampleOf(choice)} as dateTime, (${sampleOf(choice)} as Period).start)`;
  return {
    type: 'Period',
    which: isCompared ? ' across the limit' : '',
    remedy: `Say which moment counts, as in ${both}, or write "as dateTime" if only that does.`,
  };
}

/** A type that real data has, and that has no one meaning here. ../nodes/guessed.ts says which have. */
function lossOf(choice: Element, kept: string[], user: Node): Loss | undefined {
  const has = (type: string) => typesOf(choice).includes(type);
  const keeps = (...types: string[]) => kept.every((type) => types.includes(type));
  const sample = sampleOf(choice);
  // The URL of an extension, or the question that is answered, fixes which type it has.
  if (has('uri') && has('boolean')) return undefined;

  if (user.type === 'InValueSet')
    return has('string') ? { type: 'string', remedy: `Write (${sample} as CodeableConcept).` } : undefined;
  if (keeps('dateTime', 'instant', 'date') && has('Period'))
    return lossOfPeriod(choice, /^(In|Before|After|Same|Less|Greater)/.test(user.type));

  const giveUnit = `Give the number a unit, as in 5 'mg', or write (${sample} as Quantity).value.`;
  if (has('Quantity') && keeps('integer')) return { type: 'Quantity', which: ' with a unit', remedy: giveUnit };
  if (has('string') && keeps('Integer')) return { type: 'string', remedy: giveUnit };
  if (
    keeps('Quantity', 'SimpleQuantity', 'Age', 'Duration') &&
    isComparison(user) &&
    operandsOf(user).some(isBareNumber)
  )
    return { type: 'Quantity', which: ' with a unit', remedy: giveUnit };
  if (has('CodeableConcept') && keeps('string'))
    return {
      type: 'CodeableConcept',
      remedy: 'Compare it with a code by ~, or write "as string" if only text counts.',
    };
  return undefined;
}

const isComparison = ({ type }: Node) => /^(Equal|NotEqual|Equivalent|(Less|Greater)(OrEqual)?)$/.test(type);

const isBareNumber = (node: Node) => node.type === 'ToQuantity' && node.locator === undefined;

/** Nothing if the statement tests the element's type, or reads the lost one, for then the author has that in mind. */
function dropped(choice: Element, loss: Loss | undefined, setting: Setting): Finding[] {
  if (!loss || typesTestedFor(choice, setting, 'Is').length > 0) return [];
  if (typesTestedFor(choice, setting).some((type) => fhirName(type) === loss.type)) return [];
  const message = `${nameOf(choice)} is a choice of types, and without a cast one that is a ${loss.type}${loss.which ?? ''} may be passed over. ${loss.remedy}`;
  return [{ severity: 'warning', code: 'invalid', message }];
}

const isTimeOrPeriod = (choice: Element) =>
  typesOf(choice).includes('Period') && typesOf(choice).includes('dateTime') && !typesOf(choice).includes('Quantity');

/** A Period has no `value`. */
function checkValueOf(place: Place, setting: Setting): Finding[] {
  const choice = choiceAt(holderOf(place, 'value'), setting.model);
  return choice && isTimeOrPeriod(choice) ? dropped(choice, lossOfPeriod(choice), setting) : [];
}
