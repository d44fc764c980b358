// Valid knowledge in every form, to be damaged.
import { readFileSync } from 'node:fs';
import { activityOf, fhirPath, named, planOf, sets, when } from '../support/forms.js';
import { concept, fhirHeader, libraryOf, moduleOf, system, valueSetOf } from '../support/resources.js';

export const ownFile = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');

const valueSet = 'http://example.org/ValueSet/listed';
const profileUrl = 'http://example.org/StructureDefinition/result';

export const cql = `library Forms version '1'
${fhirHeader}
codesystem Codes: '${system}'
valueset Listed: '${valueSet}'
code A: 'a' from Codes display 'Ä'
concept Both: { A }
parameter limit Integer default 1
context Patient
define function Twice(n Integer): n * 2
define Results: [Observation: Listed] O let v: O.value as Quantity with [Condition: A] C such that C.id = O.id
  where O.effective during Interval[Now() - 1 year, Now()] return { id: O.id, v: v } sort by id
define Over: limit > 0 or exists Results
define Doubled: Twice(limit)
define Reason: Both
define Actions: { { title: case when Over then 'Seen ' + ToString(Count([Observation])) else 'None' end } }
`;

export const modelInfo = `<?xml version="1.0" encoding="UTF-8"?>
<modelInfo xmlns="urn:hl7-org:elm-modelinfo:r1" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  name="Small" version="1" url="http://example.org/small" patientClassName="Small.Person">
<requiredModelInfo name="System" version="1"/>
<typeInfo xsi:type="ClassInfo" namespace="Small" name="Person" baseType="System.Any" retrievable="true">
<element name="age" elementType="System.Integer"/>
</typeInfo>
</modelInfo>
`;

export const csv = [
  `code,system,display\n25064002,SNOMED CT,"Headache, ""bad"""\n="4548-4",LOINC,Hämoglobin\na,${system},\n`,
  `Exported list\r\nCode System;Concept Code;Term\r\ncpt;70450;CT\r\ncvx;'03;MMR\r\n`,
];

export const valueSetDb = {
  '1.2.3': { 1: { codes: [{ code: 'a', system, version: '1' }] }, Latest: [{ code: 'b', system }] },
};

const { extension } = moduleOf('any', 'Library/Forms');
const status = 'active';
const period = { start: '2000-01-01', end: '2999-01-01' };
const requirement = {
  type: 'Observation',
  profile: [profileUrl],
  mustSupport: ['value'],
  codeFilter: [{ path: 'code', valueSet, code: [{ system, code: 'a' }] }],
  dateFilter: [{ path: 'effective', valueDuration: { value: 1, code: 'a' } }],
};
const olderRequirement = {
  type: 'Observation',
  codeFilter: [{ path: 'code', valueSetReference: { reference: valueSet }, valueCodeableConcept: [concept('a')] }],
  dateFilter: [{ path: 'effective', valuePeriod: period }],
};
const trigger = [
  { type: 'named-event', eventName: 'patient-view' },
  { type: 'data-added', eventData: olderRequirement },
  { type: 'periodic', eventTimingTiming: { repeat: { boundsPeriod: period } } },
];
const parameter = [
  { name: 'limit', use: 'in', min: 0, max: '1', type: 'integer' },
  { name: 'Doubled', use: 'out', min: 1, max: '1', type: 'integer' },
];

const activity = activityOf('activity', {
  status,
  version: '1',
  library: ['Library/Forms'],
  code: concept('a'),
  timingDuration: { value: 1, code: 'd' },
  participant: [{ type: 'patient' }],
  ...sets({ 'reasonCode[0]': named('Reason') }),
});

export const modules = [
  moduleOf('may', 'Library/Forms', {
    status,
    metadata: { url: 'urn:may', version: '1.0-a', effectivePeriod: period, topic: [concept('a')] },
    trigger,
    parameter,
    dataRequirement: [olderRequirement],
  }),
  {
    resourceType: 'DecisionSupportServiceModule',
    id: 'january',
    contained: [{ resourceType: 'ModuleMetadata', id: 'about', type: 'module', status }],
    extension,
    moduleMetadata: { reference: '#about' },
    parameter: [
      { name: 'all', use: 'in', type: 'Observation', codeFilter: [{ path: 'code', codeableConcept: [concept('a')] }] },
    ],
  },
  {
    resourceType: 'ServiceDefinition',
    id: 'service',
    contained: [{ resourceType: 'OperationDefinition', id: 'signature', status, code: 'evaluate', parameter }],
    extension,
    status,
    trigger,
    operationDefinition: { reference: '#signature' },
  },
  {
    resourceType: 'DecisionSupportRule',
    id: 'rule',
    contained: [{ resourceType: 'ProcedureRequest', id: 'proposed', code: concept('a') }],
    moduleMetadata: { type: 'decision-support-rule', status },
    library: [{ reference: 'Library/Forms' }],
    trigger: trigger.slice(0, 1),
    condition: 'Over',
    action: [
      {
        title: 'Choose',
        behavior: [{ type: { code: 'selection' }, value: { code: 'exactly-one' } }],
        documentation: [{ url: 'http://example.org/why', title: 'Why' }],
        action: [
          {
            actionIdentifier: { value: 'first' },
            relatedAction: { actionIdentifier: { value: 'first' }, relationship: 'after', anchor: 'end' },
            type: 'create',
            participantType: ['patient'],
            resource: { reference: '#proposed' },
            customization: [{ path: 'reason', expression: 'Reason' }],
          },
        ],
      },
    ],
  },
  planOf(
    'plan',
    [
      {
        title: 'Check',
        priority: 'asap',
        documentation: [{ type: 'documentation', url: 'http://example.org/why' }],
        trigger: [
          { type: 'named-event', name: 'patient-view' },
          { type: 'data-added', data: [requirement] },
        ],
        input: [requirement],
        ...when(named('Over'), fhirPath('true')),
        ...sets({ 'action.description': fhirPath("'Why'") }),
        action: [{ definitionCanonical: '#activity' }, { reason: [concept('b')] }],
      },
    ],
    { status, library: ['Library/Forms'], contained: [activity] },
  ),
  activity,
];

export const profile = {
  resourceType: 'StructureDefinition',
  id: 'result',
  url: profileUrl,
  status: 'draft',
  fhirVersion: '4.0.1',
  kind: 'resource',
  type: 'Observation',
  baseDefinition: 'http://hl7.org/fhir/StructureDefinition/Observation',
  differential: {
    element: [
      { path: 'Observation', constraint: [{ key: 'r-1', severity: 'error', human: 'x', expression: 'id.exists()' }] },
      { path: 'Observation.status', min: 1, max: '1', fixedCode: 'final', maxLength: 9 },
      { path: 'Observation.code', binding: { strength: 'required', valueSet } },
      {
        path: 'Observation.subject',
        type: [{ code: 'Reference', targetProfile: ['http://hl7.org/fhir/StructureDefinition/Patient'] }],
      },
      { path: 'Observation.value[x]', type: [{ code: 'Quantity' }], minValueQuantity: { value: 0, code: '%' } },
      { path: 'Observation.component', slicing: { discriminator: [{ type: 'value', path: 'code' }], rules: 'closed' } },
      { path: 'Observation.component', sliceName: 'a', min: 1, type: [{ profile: [profileUrl] }] },
      { path: 'Observation.component.code', patternCodeableConcept: concept('a') },
      { path: 'Observation.component.referenceRange', contentReference: '#Observation.referenceRange' },
    ],
  },
};

export const terminology = [
  valueSetOf('listed', ['a', 'b']),
  valueSetOf('expanded', undefined, { expansion: { total: 1, contains: [{ contains: [{ system, code: 'a' }] }] } }),
  valueSetOf('filtered', undefined, {
    compose: {
      include: [{ system, filter: [{ property: 'concept', op: 'is-a', value: 'a' }] }, { valueSet: [valueSet] }],
      exclude: [{ system, concept: [{ code: 'b' }] }],
    },
  }),
  {
    resourceType: 'CodeSystem',
    id: 'codes',
    url: system,
    status: 'draft',
    content: 'complete',
    concept: [{ code: 'a', concept: [{ code: 'b', property: [{ code: 'parent', valueCode: 'a' }] }] }],
  },
];

export const library = libraryOf('Forms', cql, { parameter, dataRequirement: [requirement] });

export const knowledge = [...modules, profile, ...terminology, library];

export const shippedModule = JSON.parse(ownFile('modules/lab-appropriateness/module.json'));
