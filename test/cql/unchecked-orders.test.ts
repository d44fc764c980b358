import { about, concept, patient } from '../support/resources.js';
import { describeRows } from './on-data.js';

const [cpt, loinc, local] = ['http://www.ama-assn.org/go/cpt', 'urn:loinc', 'urn:local'];
const service = (id, code, rest = {}) => about('ServiceRequest', id, { status: 'draft', code, ...rest });
const drug = (id, reference, rest = {}) =>
  about('MedicationRequest', id, { medicationReference: { reference }, ...rest });

const both = {
  coding: [
    { system: local, code: 'x' },
    { system: cpt, code: '2' },
  ],
};
const category = [concept('inpatient', local), concept('2', cpt)];
const finding = { resourceType: 'Condition', id: 'c', code: { text: 'Pain' } };
const orders = [
  service('text', { text: 'Head scan' }),
  service('local', concept('x', local)),
  service('coded', both, { category, reasonCode: [concept('2', cpt), { text: 'Fall' }], contained: [finding] }),
  drug('linked', 'Medication/own'),
  drug('holding', '#in', { contained: [{ resourceType: 'Medication', id: 'in', code: { text: 'Pills' } }] }),
];
const data = [
  patient,
  ...orders,
  service('past', { text: 'Old scan' }),
  { resourceType: 'Medication', id: 'own', code: concept('y', local) },
];
const codeSets = { 'urn:a': [{ system: cpt, code: '1' }], 'urn:b': [{ system: loinc, code: '1' }] };

const head = `codesystem CPT: '${cpt}' valueset Scans: 'urn:a' valueset Labs: 'urn:b' code Scan: '1' from CPT display 'Scan'
context Patient
define function S(id String): First([ServiceRequest] R where R.id = id)
define function M(id String): First([MedicationRequest] R where R.id = id)
define function Among(code Concept, members System.ValueSet): code in members
define "Is Lab": S('coded').code in Labs`;

describeRows('an order that is tested against codes', head, { data, orders, codeSets }, [
  [
    `S('text').code in Scans`,
    false,
    /ServiceRequest.text .Head scan. was not checked.* For "Scans", send one from CPT/,
  ],
  [`S('local').code in Scans`, false, /ServiceRequest.local .x. was not checked/],
  [`S('coded').code in Scans`, false],
  [`S('past').code in Scans`, false],
  [`Among(S('local').code, Scans)`, false, /ServiceRequest.local/],
  [`S('local').code ~ Scan`, false, /For "Scan"/],
  [`S('coded').code ~ Scan`, false],
  [`S('local').code ~ S('coded').category[1]`, false, /ServiceRequest.local/],
  [`S('coded').reasonCode[0] ~ S('local').code`, false, /ServiceRequest.local/],
  [`S('text').code ~ S('coded').code`, false, /ServiceRequest.text/],
  [`exists ((S('coded').code.coding) C where C in Scans)`, false],
  [`exists ((S('local').code.coding) C where C in Scans)`, false, /ServiceRequest.local/],
  [
    `exists ((S('text').code.coding) C where C.code = '1')`,
    false,
    /ServiceRequest.text .Head scan. was not checked: it has no code/,
  ],
  [`exists ((S('local').code.coding) C where C.code in Scans)`, false, /ServiceRequest.local/],
  [`exists ((S('text').code.coding) C where C.code = '1') or S('text').code.text = 'CT'`, false],
  [`exists ((S('coded').category) C where C in Scans)`, false],
  [`S('coded').reasonCode in Scans`, false, /The reasonCode of ServiceRequest.coded .Fall./],
  [`(S('coded').contained[0] as Condition).code in Scans`, false],
  ['"Is Lab"', false, /For "Labs"/],
  [`"Is Lab" or S('coded').code in Scans`, false],
  [`S('text').code in Scans and Patient.gender = 'male'`, false],
  [`S('text').code in Scans and Patient.gender = 'female'`, false, /ServiceRequest.text/],
  [`M('linked').medication in Scans`, false, /Medication.own .y. was not checked/],
  ['Count([Medication: Scans])', 0, /Medication.own .y. was not checked/],
  [`M('holding').medication in Scans`, false, /MedicationRequest.holding .Pills./],
]);

describeRows('an order that only a retrieve tests', head, { data, orders: orders.slice(1, 3), codeSets }, [
  ['Count([ServiceRequest: Scans])', 0, /ServiceRequest.local/],
  ['Count([ServiceRequest: Scan])', 0, /ServiceRequest.local/],
  ['Count([MedicationRequest: Scans])', 0],
]);
