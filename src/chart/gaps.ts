import { describeRequirement, requirementFor, type Requirement } from '../fhir/data-requirement.js';
import type { Argument, ParameterRule } from '../fhir/parameters.js';
import type { Module } from '../knowledge/module.js';
import { isMet } from './completeness.js';
import type { PatientData } from './patient-data.js';
import type { FilterContext } from './requirements.js';
import type { Search } from './supplied-data.js';

/** Something that the caller has yet to send. */
export interface Gap {
  requirement: Requirement;
  /** Whether there can be no advice without it. */
  mandatory: boolean;
  message: string;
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

function patientGap(module: Module, readsData: boolean, { subject }: PatientData): Gap[] {
  const declared = patientParameter(module);
  if (subject.patient || !usesPatient(module, readsData)) return [];
  const mandatory = declared?.min !== 0;
  const who = subject.reference ?? 'The Patient';
  const message = `${who} ${mandatory ? 'is required but was not sent' : 'was not sent, and so not checked'}. Send it in inputData.`;
  return [{ requirement: requirementFor('Patient', declared?.profile), mandatory, message }];
}

/** What the module declares and the request leaves open. */
export function declaredGaps(
  { module, readsData }: { module: Module; readsData: boolean },
  unfilled: ParameterRule[],
  patientData: PatientData,
  context: FilterContext & { searches: Search[] },
): Gap[] {
  const patient = patientGap(module, readsData, patientData);
  const parameters = unfilled
    .filter((rule) => rule !== patientParameter(module))
    .map(({ name, type, profile, min }) => ({
      requirement: requirementFor(type, profile),
      mandatory: true,
      message: `The parameter "${name}" (${type}) is required${min > 1 ? ` ${min} times` : ''}. Send it in inputParameters.`,
    }));
  const unknown = [...module.requirements, ...(patientData.undeclared ?? [])]
    .filter((requirement) => !(patient.length > 0 && requirement.type === 'Patient'))
    .filter((requirement) => !isMet(requirement, patientData, context.searches, context))
    .map((requirement) => {
      const search = `${requirement.type}?patient=${patientData.subject.reference ?? '[id]'}`;
      const remedy = `Send it in inputData or, if there is none, a searchset Bundle whose self link is ${search}.`;
      return { requirement, mandatory: false, message: `Not checked: ${describeRequirement(requirement)}. ${remedy}` };
    });
  return [...patient, ...parameters, ...unknown];
}

/** What "Data Required" or "Data Requested" holds. */
export function gapsOfLogic(requirements: Requirement[], mandatory: boolean): Gap[] {
  const verb = mandatory ? 'cannot go on without' : 'asks for';
  return requirements.map((requirement) => ({
    requirement,
    mandatory,
    message: `The logic ${verb} ${describeRequirement(requirement)}. Send it in inputData.`,
  }));
}
