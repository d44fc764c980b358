import { z } from 'zod';
import { compact, type Json, type Resource } from '../fhir/json.js';

const codes = z.array(z.object({ code: z.string(), system: z.string(), version: z.string().nullish() }));

/** cql-exec-vsac's cache: codes by version by OID. Older releases leave out the object around the codes. */
const database = z.record(z.string(), z.record(z.string(), z.union([codes, z.object({ codes })])));

export function readValueSetDb(json: Json): Resource[] {
  const parsed = database.safeParse(json);
  if (!parsed.success) throw new Error(`It is not a value set database: ${z.prettifyError(parsed.error)}`);
  return Object.entries(parsed.data).flatMap(([key, versions]) =>
    Object.entries(versions).map(([version, held]) => {
      const contains = (Array.isArray(held) ? held : held.codes).map((code) => compact({ ...code }));
      const isOid = /^[\d.]+$/.test(key);
      return compact({
        resourceType: 'ValueSet',
        id: isOid ? key : undefined,
        url: isOid ? `http://cts.nlm.nih.gov/fhir/ValueSet/${key}` : key,
        version: /^(latest)?$/i.test(version) ? undefined : version,
        status: 'unknown',
        expansion: compact({ total: contains.length, contains }),
      });
    }),
  );
}
