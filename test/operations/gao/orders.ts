// GAO orders for a made-up patient, and readers for what comes back.

export const cpt = (code) => ({ coding: [{ system: 'http://www.ama-assn.org/go/cpt', code }] });
export const snomed = (code) => ({ coding: [{ system: 'http://snomed.info/sct', code }] });
export const npi = { system: 'http://hl7.org/fhir/sid/us-npi', value: '0000000000' };

const subject = { reference: '#patient' };

export const imaging = (...codes) => ({
  resourceType: 'DiagnosticOrder',
  subject,
  item: codes.map((code) => ({ code: cpt(code) })),
});

export const orderOf = (detail, reason, { birthDate = '1965-03-01', contained = [], ...rest } = {}) => ({
  resourceType: 'Order',
  id: 'o1',
  text: { status: 'generated', div: '<div><p>A  made-up <!-- note --> order</p></div>' },
  contained: [
    { resourceType: 'Patient', id: 'patient', name: [{ family: ['Made-up'] }], gender: 'male', birthDate },
    { resourceType: 'Practitioner', id: 'doctor', identifier: [npi] },
    { ...detail, id: 'detail' },
    ...contained,
  ],
  identifier: [{ system: 'urn:orders', value: '1' }],
  date: '2024-01-01',
  subject,
  source: { reference: '#doctor' },
  reasonCodeableConcept: reason,
  detail: [{ reference: '#detail' }],
  ...rest,
});

export const headCt = orderOf(imaging('70450'), { ...snomed('25064002'), text: 'Headache' });

export const all = (body, name) =>
  body.parameter.filter((entry) => entry.name === name).map((entry) => entry.resource ?? Object.values(entry)[1]);
export const one = (body, name) => all(body, name)[0];
export const outcomeOf = (body) => one(body, 'result').code.coding[0].code;
export const extensions = (basic, suffix) => basic.extension.filter(({ url }) => url.endsWith(suffix));
