import { LRUCache } from 'lru-cache';
import { asObjects, asText, asTexts, isResource, type Resource } from '../fhir/json.js';
import type { Connection } from './connection.js';

/** The types that a server from before STU3 serves, each with its includes. Empty for any other server. */
type ServedTypes = ReadonlyMap<string, string[]>;

/** Where such a server keeps what R4 calls otherwise. A laboratory gives its results only with its reports. */
const standIns = new Map([
  ['ServiceRequest', 'DiagnosticOrder'],
  ['MedicationRequest', 'MedicationOrder'],
  ['Observation', 'DiagnosticReport'],
]);

/** What USLabOrder's Orderer and USLabReport's Sender serve. */
const labTypes = ['DiagnosticOrder', 'DiagnosticReport'];

const statements = new LRUCache<string, ServedTypes>({ max: 100, ttl: 600_000 });

function readServed(statement: Resource): ServedTypes {
  const resources = asObjects(statement.resourceType === 'Conformance' ? statement.rest : [])
    .filter(({ mode }) => mode === 'server')
    .flatMap(({ resource }) => asObjects(resource));
  // The two guides list all of a type's includes in one string.
  const includes = (texts: string[]) => texts.flatMap((text) => text.split(',')).map((include) => include.trim());
  return new Map(resources.map(({ type, searchInclude }) => [asText(type) ?? '', includes(asTexts(searchInclude))]));
}

/** A server that gives no statement is taken to be R4. If it is not, its searches fail and say so. */
async function servedBy(connection: Connection): Promise<ServedTypes> {
  const known = statements.get(connection.base);
  if (known) return known;
  const statement = await connection.find('metadata');
  const served = statement ? readServed(statement) : new Map<string, string[]>();
  if (statement) statements.set(connection.base, served);
  return served;
}

export const isOfLaboratory = (type: string) => labTypes.includes(type);

/** The search by which a server from before STU3 gives this type. Undefined for any other server, and so for most. */
export async function olderSearch(
  asked: string,
  patientId: string,
  connection: Connection,
): Promise<string | undefined> {
  if (!isOfLaboratory(asked) && !standIns.has(asked)) return undefined;
  const served = await servedBy(connection);
  const type = [asked, standIns.get(asked) ?? asked].find((candidate) => served.has(candidate));
  if (type === undefined) return undefined;
  if (!isOfLaboratory(type)) return type === asked ? undefined : `${type}?patient=${patientId}`;
  const includes = (served.get(type) ?? []).map((include) => `&_include=${encodeURIComponent(include)}`);
  return `${type}?subject=Patient/${patientId}${includes.join('')}`;
}

export const containedResults = ({ resourceType, contained }: Resource): Resource[] =>
  asObjects(resourceType === 'DiagnosticReport' ? contained : [])
    .filter(isResource)
    .filter((held) => held.resourceType === 'Observation')
    // A contained id means nothing outside its report, and two reports may use the same one.
    .map(({ id: _, ...result }) => result as Resource);
