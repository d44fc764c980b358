import { parameters } from '../support/resources.js';

const snomed = (code, text) => ({ coding: [{ system: 'http://snomed.info/sct', code }], text });

/** What Order/$evaluate takes for a head CT after an injury. The patient is made up. */
export function headInjuryOrder({ name = 'Gita Dummy', study = 'Head CT' } = {}) {
  const [subject, orderer] = [{ reference: '#patient' }, { reference: '#doctor' }];
  const reason = snomed('82271004', 'Injury of head');
  return parameters({
    order: {
      resourceType: 'Order',
      id: 'head-ct',
      contained: [
        {
          resourceType: 'Patient',
          id: 'patient',
          name: [{ text: name }],
          gender: 'female',
          birthDate: `${new Date().getFullYear() - 30}-01-01`,
        },
        {
          resourceType: 'Practitioner',
          id: 'doctor',
          identifier: [{ system: 'http://example.org/staff', value: '1' }],
        },
        {
          resourceType: 'DiagnosticOrder',
          id: 'study',
          subject,
          orderer,
          item: [{ code: snomed('303653007', study) }],
        },
      ],
      identifier: [{ system: 'http://example.org/orders', value: name }],
      date: new Date().toISOString(),
      subject,
      source: orderer,
      reasonCodeableConcept: reason,
      detail: [{ reference: '#study' }],
    },
  });
}

export const questionsLinkIn = ({ parameter }) => parameter.find(({ name }) => name === 'questionaireURI').valueUri;
