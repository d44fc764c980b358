import { asObject, asObjects, asText, compact, type Json, type JsonObject, type Resource } from '../../fhir/json.js';
import { gaoUrl } from './definition.js';

const outcomeSystem = 'http://hl7.org/fhir/evaluation-result-code';

/** Gravest first: of several, the first decides. A module that could not answer must outrank one that approves. */
export const outcomes = {
  outside: 'Outside Guidelines',
  incomplete: 'Evaluation not completed.',
  notcovered: 'Not covered',
  within: 'Within Guidelines',
  manual: 'Manual Evaluation',
  noguidelines: 'No Guidelines Apply',
};

export type Outcome = keyof typeof outcomes;

export interface Item {
  code: JsonObject;
  bodySite?: JsonObject;
}

export interface Period {
  start?: string;
  end?: string;
}

/** What a gao-result or a gao-alternate says. */
export interface Assessment {
  outcome: Outcome;
  reason?: string;
  scores: number[];
  items: Item[];
  period?: Period;
  guidelines: string[];
}

/** HL7's core example names these extensions `result-gao-*`, and modules written after it may too. */
export function extensionsOf(basic: JsonObject, name: string): JsonObject[] {
  const urls = [gaoUrl(`extension-${name}`), `http://hl7.org/fhir/StructureDefinition/result-gao-${name}`];
  return asObjects(basic.extension).filter(({ url }) => urls.includes(asText(url) ?? ''));
}

export function outcomeOf(basic: JsonObject): Outcome | undefined {
  const codings = asObjects(asObject(basic.code)?.coding).filter(
    ({ system }) => (system ?? outcomeSystem) === outcomeSystem,
  );
  return (Object.keys(outcomes) as Outcome[]).find((outcome) => codings.some(({ code }) => code === outcome));
}

export function periodOf(basic: JsonObject): Period | undefined {
  const period = asObject(extensionsOf(basic, 'period')[0]?.valuePeriod);
  return period && { start: asText(period.start), end: asText(period.end) };
}

/** Undefined if it has none of GAO's outcomes. */
export function readAssessment(basic: JsonObject): Assessment | undefined {
  const outcome = outcomeOf(basic);
  const items = extensionsOf(basic, 'item').flatMap((item) => {
    const part = (name: string) =>
      asObject(
        asObjects(item.extension).find(({ url }) => asText(url)?.split('#').at(-1) === name)?.valueCodeableConcept,
      );
    const code = part('code');
    return code ? { code, bodySite: part('bodySite') } : [];
  });
  return (
    outcome && {
      outcome,
      reason: asText(asObject(basic.code)?.text),
      scores: extensionsOf(basic, 'score')
        .map((score) => score.valueDecimal ?? score.valueInteger)
        .filter((score) => typeof score === 'number'),
      items,
      period: periodOf(basic),
      guidelines: extensionsOf(basic, 'guideline').flatMap(({ valueUri }) => asText(valueUri) ?? []),
    }
  );
}

export const gaoExtension = (name: string, value: JsonObject): JsonObject => ({
  url: gaoUrl(`extension-${name}`),
  ...value,
});

export const partsOf = (parts: Record<string, JsonObject | undefined>): JsonObject => ({
  extension: Object.entries(parts).flatMap(([url, value]) => (value ? { url, ...value } : [])),
});

/** What the service adds to an assessment. */
export interface Issuance {
  id: string;
  device: string;
  practitioner?: Json;
  subject: JsonObject;
  contained?: Resource[];
  /** Cairn's own. The profiles allow other extensions only after theirs. */
  notes?: JsonObject[];
}

export function writeAssessment(profile: 'result' | 'alternate', assessment: Assessment, issuance: Issuance): Resource {
  const { outcome, reason, scores, items, period, guidelines } = assessment;
  const { id, device, practitioner, subject, contained, notes = [] } = issuance;
  const ofItems = items.map(({ code, bodySite }) =>
    gaoExtension(
      'item',
      partsOf({ code: { valueCodeableConcept: code }, bodySite: bodySite && { valueCodeableConcept: bodySite } }),
    ),
  );
  const ofPeriod = period ? [gaoExtension('period', { valuePeriod: compact({ ...period }) })] : [];
  return compact({
    resourceType: 'Basic',
    id,
    meta: { profile: [gaoUrl(profile)] },
    contained,
    extension: [
      ...scores.map((valueDecimal) => gaoExtension('score', { valueDecimal })),
      ...(profile === 'result' ? [...ofItems, ...ofPeriod] : [...ofPeriod, ...ofItems]),
      ...guidelines.map((valueUri) => gaoExtension('guideline', { valueUri })),
      gaoExtension('device', { valueReference: { reference: device } }),
      ...(practitioner === undefined ? [] : [gaoExtension('practitioner', { valueIdentifier: practitioner })]),
      ...notes,
    ],
    identifier: [{ system: 'urn:ietf:rfc:3986', value: `urn:uuid:${id}` }],
    code: compact({ coding: [{ system: outcomeSystem, code: outcome, display: outcomes[outcome] }], text: reason }),
    subject,
  });
}
