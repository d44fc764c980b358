import { job, onlyModule } from '../../engine/job.js';
import { compact, type Json, type Resource } from '../../fhir/json.js';
import { differencesOf } from '../../records/differences.js';
import { rerun, type Recorded } from '../../records/rerun.js';

const side = (name: string, json: Json | undefined) =>
  json === undefined ? [] : [{ name, valueString: JSON.stringify(json) }];

/** `$replay`: the Parameters that say whether a decision comes out the same. */
export default job<Recorded, Resource>(async (recorded, programs) => {
  const { reservations, result } = await rerun(onlyModule(programs), recorded);
  const differences = result ? differencesOf(result.before, result.after) : [];
  return compact({
    resourceType: 'Parameters',
    parameter: [
      { name: 'same', valueBoolean: result !== undefined && differences.length === 0 },
      { name: 'exact', valueBoolean: reservations.length === 0 },
      ...reservations.map((valueString) => ({ name: 'reason', valueString })),
      ...(result ? [{ name: 'response', resource: result.response }] : []),
      ...differences.map(({ path, before, after }) => ({
        name: 'difference',
        part: [{ name: 'path', valueString: path }, ...side('before', before), ...side('after', after)],
      })),
    ],
  });
});
