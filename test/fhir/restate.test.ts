import r5 from 'fhirpath/fhir-context/r5';
import { describe, expect, test } from 'vitest';
import { fitOf } from '../../src/fhir/model/fit.js';
import { restateResponse } from '../../src/fhir/restate/restate.js';
import { orderOf, imaging, snomed } from '../operations/gao/orders.js';
import { prescribed, service } from '../support/consultations.js';
import { about, concept, parameters } from '../support/resources.js';

const holding = (...contained) => ({ resourceType: 'GuidanceResponse', contained });
const allIn = (dialect, ...contained) =>
  JSON.parse(JSON.stringify(restateResponse(holding(...contained), dialect))).contained;
const restated = (dialect, resource) => allIn(dialect, resource)[0];

const doctor = { reference: 'Practitioner/d' };
const shared = {
  requester: doctor,
  encounter: { reference: 'Encounter/e' },
  note: [{ text: 'Soon' }],
  authoredOn: '2025-01-01',
};
const scan = service(concept('scan'), '1', {
  ...shared,
  intent: 'proposal',
  occurrenceDateTime: '2025-02-01',
  patientInstruction: 'Fast',
  locationCode: [concept('ward')],
  supportingInfo: [{ reference: 'Observation/a' }],
});
const drug = prescribed('rx', '1', {
  ...shared,
  reasonCode: [concept('pain')],
  dispenseRequest: { numberOfRepeatsAllowed: 1, performer: { reference: 'Organization/p' } },
  substitution: { allowedBoolean: false },
});
const reason = about('Condition', 'c', {
  code: concept('pain'),
  clinicalStatus: concept('active'),
  verificationStatus: concept('refuted'),
  encounter: shared.encounter,
  recordedDate: '2025-01-01T10:00:00Z',
  asserter: doctor,
  note: shared.note,
});
const choice = { linkId: 'a', type: 'choice', answerOption: [{ valueCoding: { code: 'y' } }] };
const form = { resourceType: 'Questionnaire', id: 'q', status: 'active', item: [choice] };

describe.each(['1.2.0', '1.4.0', '1.6.0', 'STU3', 'R5'])('in %s', (dialect) => {
  test.each([scan, drug, form, reason])('a $resourceType has only elements of that version', (resource) => {
    expect(fitOf(restated(dialect, resource), dialect)).toEqual({ dialect, issues: [] });
  });
});

test("in R5 every element is one that fhirpath.js's model of R5 has", () => {
  const unknown = (json, type) =>
    Object.entries(json).flatMap(([name, value]) => {
      if (['resourceType', 'id', 'extension'].includes(name)) return [];
      const path = r5.pathsDefinedElsewhere[`${type}.${name}`] ?? `${type}.${name}`;
      const held = r5.path2Type[path]?.code ?? r5.path2Type[path];
      if (!held) return path;
      const inner = /Element$/.test(held) ? path : held;
      return [value].flat().flatMap((item) => (typeof item === 'object' ? unknown(item, inner) : []));
    });
  expect(unknown(scan, 'ServiceRequest')).toContain('ServiceRequest.reasonCode');
  expect(allIn('R5', scan, drug, form, reason).flatMap((held) => unknown(held, held.resourceType))).toEqual([]);
});

const dose = { value: 600, unit: 'mg' };

test.each([
  [
    'STU3',
    scan,
    { resourceType: 'ProcedureRequest', intent: 'proposal', requester: { agent: doctor }, context: shared.encounter },
  ],
  ['STU3', { ...scan, status: 'revoked', doNotPerform: true }, { status: 'cancelled', doNotPerform: true }],
  ['STU3', drug, { dosageInstruction: [{ doseQuantity: dose }], substitution: { allowed: false } }],
  ['1.4.0', scan, { resourceType: 'ProcedureRequest', status: 'proposed', scheduledDateTime: '2025-02-01' }],
  ['1.6.0', { ...drug, intent: 'proposal' }, { resourceType: 'MedicationOrder', status: 'draft', prescriber: doctor }],
  [
    '1.2.0',
    drug,
    { note: 'Soon', dosageInstruction: [{ doseQuantity: dose, timing: { repeat: { periodUnits: 'd' } } }] },
  ],
  ['1.4.0', form, { status: 'published', item: [{ option: choice.answerOption }] }],
  ['R5', scan, { code: { concept: scan.code }, reason: [{ concept: scan.reasonCode[0] }] }],
  ['R5', drug, { medication: { concept: drug.medicationCodeableConcept }, dosageInstruction: [{ asNeeded: false }] }],
  ['STU3', reason, { clinicalStatus: 'active', verificationStatus: 'refuted' }],
  ['1.4.0', reason, { patient: reason.subject, verificationStatus: 'refuted', notes: 'Soon' }],
  ['R5', form, { item: [{ type: 'coding' }] }],
  [
    'R4',
    about('ProcedureRequest', 'p', { status: 'suspended' }),
    { resourceType: 'ServiceRequest', status: 'on-hold' },
  ],
  [
    'STU3',
    about('Basic', 'b', { subject: { reference: 'ServiceRequest/1' } }),
    { subject: { reference: 'ProcedureRequest/1' } },
  ],
  [
    'STU3',
    {
      ...scan,
      patientInstruction: undefined,
      locationCode: undefined,
      extension: [{ url: 'urn:e', valueUrl: 'urn:u' }],
    },
    { extension: [{ valueUri: 'urn:u' }] },
  ],
])('the meaning is kept in %s (%#)', (dialect, resource, expected) => {
  expect(restated(dialect, resource)).toMatchObject(expected);
});

test('what has no place becomes an extension', () => {
  expect(restated('STU3', scan).extension).toContainEqual({
    url: 'http://hl7.org/fhir/4.0/StructureDefinition/extension-ServiceRequest.patientInstruction',
    valueString: 'Fast',
  });
});

const twoScans = orderOf(imaging('1', '2'), snomed('1'));

test.each([
  ['STU3', { ...drug, doNotPerform: true }, 'MedicationRequest.doNotPerform'],
  ['1.4.0', { ...scan, doNotPerform: true }, 'ServiceRequest.doNotPerform'],
  ['STU3', { ...drug, intent: 'option' }, 'MedicationRequest.intent'],
  ['1.6.0', { ...drug, dosageInstruction: [{ timing: { repeat: { dayOfWeek: ['mon'] } } }] }, 'dayOfWeek'],
  ['R5', { ...scan, modifierExtension: [{ url: 'urn:m', valueBoolean: true }] }, 'modifierExtension'],
  ['STU3', { ...reason, verificationStatus: { text: 'Ruled out' } }, 'Condition.verificationStatus'],
  ['R5', about('Goal', 'g'), 'Goal'],
  ['STU3', { ...scan, extension: [{ url: 'urn:e', valueExpression: { language: 'text/cql' } }] }, 'valueExpression'],
  ['R4', twoScans, 'several things'],
])('what %s cannot say is refused by name (%#)', (dialect, resource, cause) => {
  expect(() => restated(dialect, resource)).toThrow(
    expect.objectContaining({ refusal: 'not-acceptable', message: expect.stringContaining(cause) }),
  );
});

test('an output that orders two things becomes two, and in its own version stays as it is', () => {
  const outputs = parameters({ order: twoScans });
  const codes = restated('R4', outputs).parameter.map(({ name, resource }) => [name, resource.code.coding[0].code]);
  expect(codes).toEqual([
    ['order', '1'],
    ['order', '2'],
  ]);
  expect(restated('1.4.0', outputs)).toEqual(outputs);
});

test('a proposed Order takes in the detail that was contained beside it', () => {
  const { contained, ...order } = orderOf(imaging('1'), snomed('1'));
  const response = { ...holding(order, ...contained), result: { reference: '#o1' } };
  expect(restateResponse(response, 'R4').contained.map(({ resourceType, id }) => `${resourceType}/${id}`)).toEqual([
    'ServiceRequest/o1',
    'Patient/patient',
    'Practitioner/doctor',
  ]);
});

test('an action in a group has a resource or steps, and the choice among its steps stays theirs', () => {
  const [resource, step] = [{ reference: 'Task/t' }, { title: 'Advice' }];
  const group = {
    resourceType: 'RequestGroup',
    action: [{ title: 'Both', type: concept('create'), resource, selectionBehavior: 'any', action: [step] }],
  };
  expect(restated('R4', group).action).toEqual([
    {
      title: 'Both',
      action: [
        { type: concept('create'), resource },
        {
          selectionBehavior: 'any',
          action: [{ ...step, resource: { extension: [expect.objectContaining({ valueCode: 'not-applicable' })] } }],
        },
      ],
    },
  ]);
});
