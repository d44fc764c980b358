import { isOnlyReferredTo, patientParameterOf } from '../fhir/compartment.js';
import { describeRequirement, requirementFor, type Requirement } from '../fhir/data-requirement.js';
import type { Argument, ParameterRule } from '../fhir/parameters.js';
import type { Module } from '../knowledge/module.js';
import { isAbsent, isSearchedInFull, notReceived, whyUnknown } from './completeness.js';
import type { PatientData } from './patient-data.js';
import type { FilterContext } from './requirements.js';

/** Something that the caller has yet to send. */
export interface Gap {
  requirement: Requirement;
  /** Whether there can be no advice without it. */
  mandatory: boolean;
  message: string;
  /** Why it is not known. Absent where it is known that the patient has none. */
  cause?: string;
}

const patientParameter = ({ parameters }: Module) =>
  parameters.find(({ use, type }) => use === 'in' && type === 'Patient');

/** The Patient fills the module's parameter for it, wherever in the request it was found. */
export function withPatient(module: Module, given: Argument[], { subject }: PatientData): Argument[] {
  const name = patientParameter(module)?.name;
  if (name === undefined || !subject.patient || given.some((argument) => argument.name === name)) return given;
  return [...given, { name, path: 'Patient', kind: 'resource', type: 'Patient', json: subject.patient }];
}

/** A module that reads no patient data at all, such as a calculator, needs no Patient. */
export const usesPatient = (module: Module, readsData: boolean) =>
  readsData || module.requirements.length > 0 || patientParameter(module) !== undefined;

function patientGap(module: Module, readsData: boolean, { subject, searches }: PatientData): Gap[] {
  const declared = patientParameter(module);
  if (subject.patient || !usesPatient(module, readsData)) return [];
  const mandatory = declared?.min !== 0;
  const who = subject.reference ?? 'The Patient';
  const cause = searches.findLast(({ type }) => type === 'Patient')?.cause ?? notReceived;
  const what = cause === notReceived ? 'was not sent' : `could not be had (${cause})`;
  const message = `${who} ${mandatory ? `is required but ${what}` : `${what}, and so not checked`}. Send it in inputData.`;
  return [{ requirement: requirementFor('Patient', declared?.profile), mandatory, message, cause }];
}

/** What the module declares and the request leaves open. */
export function declaredGaps(
  { module, readsData }: { module: Module; readsData: boolean },
  unfilled: ParameterRule[],
  patientData: PatientData,
  context: FilterContext,
): Gap[] {
  const patient = patientGap(module, readsData, patientData);
  const parameters = unfilled
    .filter((rule) => rule !== patientParameter(module))
    .map(({ name, type, profile, min }) => ({
      requirement: requirementFor(type, profile),
      mandatory: true,
      cause: notReceived,
      message: `The parameter "${name}" (${type}) is required${min > 1 ? ` ${min} times` : ''}. Send it in inputParameters.`,
    }));
  const declared = module.requirements.filter(({ type }) => !(patient.length > 0 && type === 'Patient'));
  return [...patient, ...parameters, ...gapsAmong(declared, patientData, context)];
}

/** The requirements that the data leaves unknown. What the site's EHR lacks is not asked for. */
export function gapsAmong(requirements: Requirement[], patientData: PatientData, context: FilterContext): Gap[] {
  return requirements.flatMap((requirement) => {
    const { type } = requirement;
    const cause = isAbsent(type, patientData) ? undefined : whyUnknown(requirement, patientData, context);
    if (cause === undefined) return [];
    const search = `${type}?${patientParameterOf(type) ?? 'patient'}=${patientData.subject.reference ?? '[id]'}`;
    const remedy = `Send it in inputData${isOnlyReferredTo(type) ? '' : ` or, if there is none, a searchset Bundle whose self link is ${search}`}.`;
    const what = `${describeRequirement(requirement)}${cause === notReceived ? '' : ` (${cause})`}`;
    return { requirement, mandatory: false, cause, message: `Not checked: ${what}. ${remedy}` };
  });
}

/** What "Data Required" or "Data Requested" holds. */
export function gapsOfLogic(
  requirements: Requirement[],
  mandatory: boolean,
  patientData: PatientData,
  context: FilterContext,
): Gap[] {
  const verb = mandatory ? 'cannot go on without' : 'asks for';
  return requirements.map((requirement) => {
    const cause = whyAskedFor(requirement, patientData, context);
    const end = cause === undefined ? ', and the record holds none that it can use.' : '. Send it in inputData.';
    return { requirement, mandatory, cause, message: `The logic ${verb} ${describeRequirement(requirement)}${end}` };
  });
}

function whyAskedFor(requirement: Requirement, patientData: PatientData, context: FilterContext): string | undefined {
  if (isAbsent(requirement.type, patientData)) return "this site's EHR does not serve it";
  try {
    if (isSearchedInFull(requirement, patientData, context)) return undefined;
    return whyUnknown(requirement, patientData, context) ?? notReceived;
  } catch {
    // The logic may ask by a value set that it has not declared.
    return notReceived;
  }
}
