// For each shipped module, a made-up call on which it proposes something.
import { about, bundle, concept, parameters, patient, searchset } from './resources.js';

const cpt = (code) => concept(code, 'http://www.ama-assn.org/go/cpt');
const snomed = (code) => concept(code, 'http://snomed.info/sct');
const loinc = (code) => concept(code, 'http://loinc.org');
const rxNorm = (code) => concept(code, 'http://www.nlm.nih.gov/research/umls/rxnorm');

export const inVersion = (version, format = 'json') => ({
  accept: `application/fhir+${format}; fhirVersion=${version}`,
});

export const service = (code, reason, rest = {}) =>
  about('ServiceRequest', 'o1', { status: 'draft', intent: 'order', code, reasonCode: [snomed(reason)], ...rest });

export const prescribed = (id, code, rest = {}) =>
  about('MedicationRequest', id, {
    status: 'active',
    intent: 'order',
    medicationCodeableConcept: rxNorm(code),
    dosageInstruction: [
      {
        timing: { repeat: { frequency: 3, period: 1, periodUnit: 'd' } },
        asNeededBoolean: false,
        doseAndRate: [{ doseQuantity: { value: 600, unit: 'mg' } }],
      },
    ],
    ...rest,
  });

export const headCt = service(cpt('70450'), '25064002');
export const lumbarCt = service(cpt('72133'), '279039007');

export const highA1c = about('Observation', 'a1c', {
  status: 'final',
  code: loinc('4548-4'),
  effectiveDateTime: '2025-06-01',
  valueQuantity: { value: 9, unit: '%' },
});
export const diabetes = about('Condition', 'dm', { code: snomed('44054006') });

export const clock = { evaluateAtDateTime: { valueDateTime: '2025-06-15T12:00:00Z' } };

const types = `Condition Observation Procedure ServiceRequest DiagnosticReport MedicationRequest MedicationStatement
  AllergyIntolerance Immunization`.split(/\s+/);

/** All that there is of the patient. */
export const wholeChart = (...resources) => [
  bundle('collection', [patient]),
  ...types.map((type) =>
    searchset(
      `${type}?patient=p1`,
      resources.filter(({ resourceType }) => resourceType === type),
    ),
  ),
];

export const ordering = (order, ...chart) =>
  parameters({ ...clock, inputParameters: parameters({ patient, order }), inputData: wholeChart(...chart) });

const viewing = (...chart) => parameters({ ...clock, inputData: wholeChart(...chart) });

export const judge = (kind) => `DecisionSupportServiceModule/${kind}-appropriateness/$evaluate`;

export const consultations = {
  'imaging, with questions': [judge('imaging'), ordering(service(cpt('72125'), '90460009'))],
  'imaging, with an alternative': [judge('imaging'), ordering(headCt)],
  'imaging, to be cancelled': [judge('imaging'), ordering(lumbarCt)],
  lab: [judge('lab'), ordering(service(loinc('4548-4'), '44054006'), highA1c, diabetes)],
  medication: [
    judge('medication'),
    ordering(prescribed('o1', '197806', { status: 'draft' }), prescribed('w', '855332')),
  ],
  procedure: [judge('procedure'), ordering(service(cpt('45378'), '275978004'))],
  diabetes: ['DecisionSupportRule/diabetes-control/$evaluate', viewing(highA1c, diabetes)],
  immunization: ['PlanDefinition/adult-immunization/$evaluate', viewing()],
};
