import { asList, type JsonObject } from '../json.js';
import { shapeOf } from '../model/shapes.js';
import { unprocessable } from '../outcome.js';
import { isSet, keptAs, leftOut, sole, translate, type Move, type Moves, type Target } from './convert.js';

/** Elements of an R4 type that another version has no place for and that modify nothing: each is kept as an extension. */
export function kept(type: string, names: string): Moves {
  const move =
    (name: string): Move =>
    (value) => {
      const field = shapeOf('R4', type)?.fields.get(name);
      const valueType =
        field?.type === 'SimpleQuantity' ? 'Quantity' : field?.type === 'canonical' ? 'uri' : field?.type;
      return keptAs('4.0', `${type}.${field?.choice ?? name}`, valueType ?? 'string')(value);
    };
  return Object.fromEntries(names.split(/\s+/).map((name) => [name, move(name)]));
}

/** The first value takes the one place that 1.4.0 has, and the others are kept as extensions. */
export const firstThenKept =
  (name: string, element: string, type: string): Move =>
  (value) => {
    const [first, ...others] = asList(value);
    return { [name]: first, ...keptAs('4.0', element, type)(others) };
  };

export const soleDose: Move = (amounts, path) => {
  if (asList(amounts).length > 1) throw unprocessable('Before R4 there is room for only one dose and rate.', path);
  return { ...sole(amounts), type: undefined, id: undefined };
};

/** For a request that has no `doNotPerform`. */
export const neverForbidden: Move = (flag, path) => {
  if (isSet(flag, path))
    throw unprocessable('Before R4 this kind of request cannot say that something is not to be done.', path);
  return {};
};

/** Before R4 it is a positiveInt. */
export const someRepeats: Move = (repeats) => ({ numberOfRepeatsAllowed: repeats === 0 ? undefined : repeats });

const renamedValue = (stem: string, holder: JsonObject) =>
  Object.fromEntries(Object.entries(holder).map(([name, value]) => [name.replace(/^value/, stem), value]));

/** The datatypes and backbone elements of R4, as 1.4.0 has them. */
export const may2016: Target = {
  edition: '1.4.0',
  moves: {
    Meta: leftOut('source'),
    Reference: {
      type: null,
      identifier: (identifier, _path, { reference, display }) => ({
        display: (reference ?? display) === undefined ? sole(identifier).value : undefined,
      }),
    },
    'Timing.Repeat': { boundsDuration: 'boundsQuantity' },
    'MedicationOrder.DosageInstruction': {
      ...kept('Dosage', 'sequence patientInstruction maxDosePerAdministration maxDosePerLifetime'),
      additionalInstruction: firstThenKept('additionalInstructions', 'Dosage.additionalInstruction', 'CodeableConcept'),
      site: 'siteCodeableConcept',
      doseAndRate: soleDose,
    },
    'MedicationOrder.DispenseRequest': {
      ...kept('MedicationRequest.DispenseRequest', 'dispenseInterval performer'),
      numberOfRepeatsAllowed: someRepeats,
    },
    'MedicationOrder.Substitution': {
      allowedCodeableConcept: 'type',
      allowedBoolean: (allowed, path) => ({
        type: { system: 'http://hl7.org/fhir/v3/substanceAdminSubstitution', code: isSet(allowed, path) ? 'E' : 'N' },
      }),
    },
    'Questionnaire.Item': {
      ...kept('Questionnaire.Item', 'definition'),
      code: 'concept',
      answerOption: 'option',
      answerValueSet: (reference) => ({ options: { reference } }),
      initial: (values) => renamedValue('initial', { ...sole(values), id: undefined }),
      enableBehavior: (behavior, path, { enableWhen }) =>
        asList(enableWhen).length > 1 ? (translate({ any: {} }, behavior, path) ?? {}) : {},
    },
    'Questionnaire.Option': leftOut('initialSelected'),
    'Questionnaire.EnableWhen': {
      operator: (operator, path) => translate({ exists: {}, '=': {} }, operator, path) ?? {},
      answerBoolean: (answer, _path, { operator }) => ({
        [operator === 'exists' ? 'answered' : 'answerBoolean']: answer,
      }),
    },
  },
};
