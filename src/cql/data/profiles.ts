// What sets a profile apart from other resources of its type. Model infos name the profiles, but do not say this.

/** An element that must hold one of some codes, or must hold none of them. */
export interface Mark {
  path: string;
  codes: string[];
  /** For a code in a concept. */
  system?: string;
  isForbidden?: boolean;
}

const has = (path: string, ...codes: string[]): Mark[] => [{ path, codes }];
const lacks = (path: string, ...codes: string[]): Mark[] => [{ path, codes, isForbidden: true }];
const loinc = (...codes: string[]): Mark[] => [{ path: 'code', codes, system: 'http://loinc.org' }];

const wanted = lacks('doNotPerform', 'true');
const unwanted = has('doNotPerform', 'true');
const [done, notDone] = [lacks('status', 'not-done'), has('status', 'not-done')];
const notCancelled = lacks('status', 'cancelled');

/** By the last part of the profile's URL, without the guide's prefix, in lower case and without hyphens. */
const rows = (table: [names: string, marks: Mark[]][]) =>
  new Map(table.flatMap(([names, marks]) => names.split(/\s+/).map((name) => [name, marks] as const)));

/** FHIR's vital signs, US Core and QI-Core. */
const narrow = rows([
  ['bmi', loinc('39156-5')],
  ['bp bloodpressure', loinc('85354-9')],
  ['bodyheight', loinc('8302-2')],
  ['bodytemp bodytemperature', loinc('8310-5')],
  ['bodyweight', loinc('29463-7')],
  ['headcircum headcircumference', loinc('9843-4')],
  ['heartrate', loinc('8867-4')],
  ['oxygensat', loinc('2708-6')],
  ['pulseoximetry', loinc('59408-5', '2708-6')],
  ['resprate respiratoryrate', loinc('9279-1')],
  ['vitalspanel', loinc('85353-1')],
  ['pediatricbmiforage', loinc('59576-9')],
  ['pediatricweightforheight', loinc('77606-2')],
  ['headoccipitalfrontalcircumferencepercentile', loinc('8289-1')],
  ['observationoccupation', loinc('11341-5')],
  ['observationpregnancyintent', loinc('86645-9')],
  ['observationpregnancystatus', loinc('82810-3')],
  ['observationsexualorientation', loinc('76690-7')],
  ['smokingstatus', loinc('72166-2')],
  ['vitalsigns', has('category', 'vital-signs')],
  ['observationlab', has('category', 'laboratory')],
  ['observationscreeningassessment observationsurvey', has('category', 'survey')],
  ['observationimaging', has('category', 'imaging')],
  ['diagnosticreportlab', has('category', 'LAB')],
  ['conditionencounterdiagnosis', has('category', 'encounter-diagnosis')],
  ['conditionproblemshealthconcerns', has('category', 'problem-list-item', 'health-concern')],
  [
    'simpleobservation observationclinicalresult observationclinicaltest nonpatientobservation diagnosticreportnote implantabledevice',
    [],
  ],
  ['servicerequested medicationrequested devicerequested', wanted],
  [
    `servicenotrequested medicationnotrequested mednotrequested devicenotrequested serviceprohibited
    medicationprohibited deviceprohibited`,
    unwanted,
  ],
  ['communicationdone immunizationdone medicationadministrationdone proceduredone', done],
  [
    'communicationnotdone immunizationnotdone medicationadministrationnotdone mednotadministered procedurenotdone',
    notDone,
  ],
  ['medicationdispensedone', lacks('status', 'declined')],
  ['medicationdispensedeclined mednotdispensed', has('status', 'declined')],
  ['observationcancelled observationnotdone', has('status', 'cancelled')],
  ['taskdone', lacks('status', 'rejected')],
  ['taskrejected tasknotdone', has('status', 'rejected')],
]);

/** Before version 7, QI-Core's general profiles leave out what was refused or not done. */
const affirmative = rows([
  ['servicerequest medicationrequest devicerequest', wanted],
  ['communication immunization medicationadministration procedure', done],
  ['medicationdispense', lacks('status', 'declined')],
  ['task', lacks('status', 'rejected')],
  [
    `observation simpleobservation nonpatientobservation observationlab observationclinicalresult observationclinicaltest
    observationimaging observationscreeningassessment observationsurvey`,
    notCancelled,
  ],
]);

const guides = /^http:\/\/hl7\.org\/fhir\/(?:us\/(core|qicore)\/)?StructureDefinition\/(?:us-core-|qicore-)?([\w-]+)$/;

/** Undefined for a profile that is narrower than its type in a way that is not known here. */
export function marksOf(profile: string, type: string, qiCoreVersion = ''): Mark[] | undefined {
  const [, guide, tail = ''] = guides.exec(profile) ?? [];
  const name = tail.replaceAll('-', '').toLowerCase();
  const isGeneral = !profile.includes('/') || new RegExp(`[/-]${type}$`, 'i').test(profile);
  const marks = narrow.get(name) ?? (isGeneral ? [] : undefined);
  const isAffirmative = guide === 'qicore' && !(parseInt(qiCoreVersion, 10) >= 7);
  return marks && [...marks, ...((isAffirmative && affirmative.get(name)) || [])];
}

/** The components of an observation that US Core names, by their codes in LOINC. */
export const componentCodes = new Map(
  Object.entries({ systolic: '8480-6', diastolic: '8462-4', FlowRate: '3151-8', Concentration: '3150-0' }),
);
