import { asObject, asObjects, asText, type JsonObject, type Resource } from '../fhir/json.js';

/** Each Epic site has an OID of its own for the one list of codes. */
const epicSystem = /^urn:oid:1\.2\.840\.114350\.[\d.]+\.657369$/;

/** There are no results; a parameter was ignored, so there may be more than were asked for. */
const harmlessOfEpic = ['4101', '4122'];

/** The issue types that, as mere information, do not say that something was left out. */
const harmlessInformation = [
  'informational',
  'processing',
  'not-found',
  'invalid',
  'structure',
  'value',
  'code-invalid',
  'not-supported',
];

const codingsOf = ({ details }: JsonObject) => asObjects(asObject(details)?.coding);

function isHarmless(issue: JsonObject, accepted: readonly string[]): boolean {
  const type = asText(issue.code) ?? '';
  if (issue.severity !== 'warning' && issue.severity !== 'information') return false;
  const codings = codingsOf(issue).map(({ system, code }) => [asText(system) ?? '', asText(code) ?? ''] as const);
  const names = codings.length === 0 ? [type] : codings.flatMap(([system, code]) => [code, `${system}|${code}`]);
  if (names.some((name) => accepted.includes(name))) return true;
  if (type === 'suppressed') return false;
  if (codings.some(([system, code]) => epicSystem.test(system) && harmlessOfEpic.includes(code))) return true;
  return issue.severity === 'information' && harmlessInformation.includes(type);
}

/**
 * Why the data that came with an OperationOutcome may not be all of it. Undefined only if each of its issues is known
 * to be harmless, or has a code that the site has `accepted`.
 */
export function causeInOutcome(outcome: Resource, accepted: readonly string[]): string | undefined {
  const issues = asObjects(outcome.issue);
  if (issues.length === 0) return 'the EHR sent an outcome that cannot be read';
  const issue = issues.find((held) => !isHarmless(held, accepted));
  if (!issue) return undefined;
  const code = asText(codingsOf(issue)[0]?.code) ?? asText(issue.code);
  const said = (asText(asObject(issue.details)?.text) ?? asText(issue.diagnostics))?.slice(0, 200).replace(/\.$/, '');
  const quoted = [code, said].filter(Boolean).join(': ');
  const isWarning = issue.severity === 'warning' || issue.severity === 'information';
  const what = issue.code === 'suppressed' ? 'withheld some' : isWarning ? 'gave a warning' : 'reported an error';
  return `the EHR ${what}${quoted && ` (${quoted})`}`;
}
