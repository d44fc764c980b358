import { about, concept, patient } from '../support/resources.js';
import { describeRows } from './on-data.js';

const [qiCore, usCore] = ['qicore/StructureDefinition/qicore', 'core/StructureDefinition/us-core'].map(
  (path) => `http://hl7.org/fhir/us/${path}-`,
);

const profiles = [
  ['ServiceRequest', 'ServiceRequest', `${qiCore}servicerequest`],
  ['NotRequested', 'ServiceRequest', `${qiCore}servicenotrequested`],
  ['Procedure', 'Procedure', `${qiCore}procedure`],
  ['NotDone', 'Procedure', `${qiCore}procedurenotdone`],
  ['Problem', 'Condition', `${qiCore}condition-problems-health-concerns`],
  ['Bmi', 'Observation', `${usCore}bmi`],
  ['Smoking', 'Observation', `${usCore}smokingstatus`],
  ['Lab', 'Observation', `${qiCore}observation-lab`],
];

/** A few of QI-Core's profiles, in the form in which its model info names them. */
const modelInfo = (
  version,
) => `<modelInfo xmlns="urn:hl7-org:elm-modelinfo:r1" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  name="QICore" version="${version}" url="http://hl7.org/fhir/us/qicore" targetUrl="http://hl7.org/fhir">
  <requiredModelInfo name="System" version="1.0.0"/>
  ${profiles
    .map(
      ([name, target, url]) => `<typeInfo xsi:type="ClassInfo" namespace="QICore" name="${name}" identifier="${url}"
        target="${target}" retrievable="true" baseType="System.Any"><element name="id" elementType="System.String" target="%value.value"/>
        <element name="category" elementType="List&lt;System.Concept&gt;"/>
        <element name="code" elementType="System.Concept"/><element name="systolic" elementType="QICore.Lab"/>
        <element name="unplaced" elementType="System.String"/></typeInfo>`,
    )
    .join('')}
</modelInfo>`;

const loinc = (code) => concept(code, 'http://loinc.org');
const result = (id, code, category, rest = {}) =>
  about('Observation', id, { status: 'final', code, category: [concept(category)], ...rest });

const data = [
  patient,
  about('ServiceRequest', 'asked'),
  about('ServiceRequest', 'refused', {
    code: { extension: [{ url: `${qiCore}notDoneValueSet`, valueCanonical: 'urn:scans' }] },
    doNotPerform: true,
    meta: { profile: [`${qiCore}servicerequest`] },
  }),
  about('Procedure', 'done', { status: 'completed' }),
  about('Procedure', 'skipped', { status: 'not-done' }),
  about('Condition', 'listed', { category: [concept('problem-list-item')] }),
  about('Condition', 'billed', { category: [concept('encounter-diagnosis')] }),
  about('Condition', 'bare'),
  result('bmi', loinc('39156-5'), 'vital-signs', {
    component: [{ code: loinc('8462-4') }, { code: loinc('8480-6') }],
  }),
  result('height', loinc('8302-2'), 'vital-signs'),
  result('smoker', loinc('11367-0'), 'social-history', { meta: { profile: [`${usCore}smokingstatus|6.1.0`] } }),
  result('lab', loinc('2160-0'), 'laboratory'),
  result('void', loinc('2160-0'), 'laboratory', { status: 'cancelled' }),
];

const ids = (retrieve) => `${retrieve} R return R.id`;
const using = (version) => `library Test using QICore version '${version}'`;
const setup = (version, more = []) => ({
  data: [...data, ...more],
  modelInfos: [modelInfo(version)],
  codeSets: { 'urn:scans': [] },
});

describeRows(
  'a retrieve of a profile',
  "codesystem S: 'http://example.org/codes' valueset Scans: 'urn:scans' code Listed: 'problem-list-item' from S",
  setup('6.0.0'),
  [
    [ids('[ServiceRequest]'), ['asked']],
    [ids('[NotRequested]'), ['refused']],
    [ids('[Procedure]'), ['done']],
    [ids('[NotDone]'), ['skipped']],
    [ids('[Problem]'), ['listed', 'bare'], /Condition.bare was counted, .* it has no category/],
    [ids('[Problem: category ~ Listed]'), ['listed']],
    [ids('[Bmi]'), ['bmi']],
    [ids('[Smoking]'), ['smoker']],
    [ids('[Lab]'), ['lab']],
    ['[Bmi] B return B.systolic.code', [loinc('8480-6')]],
    ['[Bmi] B return B.unplaced', [null], /does not say where an Observation holds its "unplaced"/],
    [ids('[NotRequested: code ~ Scans]'), ['refused']],
  ],
  using('6.0.0'),
);

describeRows(
  'in QI-Core 7',
  '',
  setup('7.0.0', [result('local', concept('bmi'), 'vital-signs')]),
  [
    [ids('[ServiceRequest]'), ['asked', 'refused']],
    [ids('[Bmi]'), ['bmi'], /Observation.local was left out, .* no code from http:..loinc.org/],
  ],
  using('7.0.0'),
);
