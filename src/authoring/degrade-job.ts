import { isDeepStrictEqual } from 'node:util';
import { anyType, isSameKind } from '../chart/searches.js';
import { job, onlyModule } from '../engine/job.js';
import type { CodeEntry } from '../fhir/code-set.js';
import { isOnlyReferredTo } from '../fhir/compartment.js';
import type { Resource } from '../fhir/json.js';
import { labelOf } from '../fhir/references.js';
import { nameOfAction } from '../guidance/actions.js';
import { evaluateOrFail } from '../guidance/evaluate.js';
import type { Guidance, GuidanceRequest } from '../guidance/guidance.js';
import type { LoadedModule } from '../guidance/loaded-program.js';
import type { Case } from '../operations/release/cases/format.js';
import { requestOf, suppliedIn } from '../operations/release/cases/request.js';
import { failedSearches, ofResources, type Surroundings } from './degradations.js';

/** A change to a case's data that got a wrong answer. */
export interface Lapse {
  /** `silent`: an action was lost and nothing says so. `needless`: nothing was lost, yet there is more to read. */
  result: 'silent' | 'needless';
  change: string;
  /** The resource or the type that was changed. */
  of: string;
  /** The actions that were lost, or what was added. */
  what: string[];
}

export interface Degraded {
  tried: number;
  lapses: Lapse[];
}

interface Variant {
  change: string;
  of: string;
  isLossless?: boolean;
  request: GuidanceRequest;
}

/** Makes a case's data worse, one change at a time, and judges each answer against the case's own. */
export default job<Case, Degraded>(async (given, programs) => {
  const program = onlyModule(programs);
  // With all else known, nothing but the change can excuse a silence.
  const request = requestOf(program, { ...given, complete: true });
  const before = await evaluateOrFail(program, request);
  const variants =
    before.actions.length === 0 ? [] : [...resourceVariants(program, request), ...searchVariants(request)];
  const byOurClock = await evaluateOrFail(program, { ...request, clockIsOurs: true });
  const lapses: Lapse[] = [];
  for (const { change, of, isLossless, request: worse } of variants) {
    const lapse = lapseOf(worse.clockIsOurs ? byOurClock : before, await evaluateOrFail(program, worse), isLossless);
    if (lapse) lapses.push({ ...lapse, change, of });
  }
  return { tried: variants.length, lapses };
});

const noticesOf = ({ status, unchecked = [], notOnRecord = [], messages }: Guidance) =>
  status === 'failure' || status === 'data-required'
    ? [`${status}: ${messages[0]?.message}`]
    : [
        ...unchecked.map((doubt) => (doubt.about === 'kind' ? `${doubt.type}: ${doubt.why}` : doubt.why)),
        ...notOnRecord,
      ];

function lapseOf(before: Guidance, after: Guidance, isLossless = false): Pick<Lapse, 'result' | 'what'> | undefined {
  const beyond = (some: string[], others: string[]) => some.filter((name) => !others.includes(name));
  const [had, has] = [before, after].map(({ actions }) => actions.map(nameOfAction)) as [string[], string[]];
  const [lost, gained] = [beyond(had, has), beyond(has, had)];
  const added = [...gained, ...beyond(noticesOf(after), noticesOf(before))];
  if (lost.length > 0 && added.length === 0) return { result: 'silent', what: lost };
  const isLouder = has.length > had.length || noticesOf(after).length > noticesOf(before).length;
  return isLossless && isLouder ? { result: 'needless', what: added } : undefined;
}

const displays = new WeakMap<LoadedModule['vocabulary'], Map<string, string | undefined>>();

function displaysIn({ vocabulary }: LoadedModule): Map<string, string | undefined> {
  let known = displays.get(vocabulary);
  if (!known) {
    const entries = [...vocabulary.values()].flatMap((held) =>
      typeof held === 'string' ? [] : (JSON.parse(held.codes) as CodeEntry[]),
    );
    known = new Map(
      entries
        .filter(({ display }) => display)
        .map(({ system, code, display }) => [JSON.stringify([system, code]), display]),
    );
    displays.set(vocabulary, known);
  }
  return known;
}

function resourceVariants(program: LoadedModule, request: GuidanceRequest): Variant[] {
  const { data, parameters, now } = request;
  const surroundings: Surroundings = {
    now,
    displayOf: ({ system, code }) => displaysIn(program).get(JSON.stringify([system, code])),
  };
  const passed = parameters.flatMap((argument) => (argument.kind === 'resource' ? [argument.json] : []));
  const resources = [...passed, ...data.entries.map(({ resource }) => resource)];

  return resources.flatMap((resource) =>
    ofResources.flatMap((degradation): Variant[] => {
      const { name, isLossless, needsOurClock } = degradation;
      const [first, ...more] = degradation.apply(resource, surroundings);
      // As it would arrive: with nothing undefined.
      const worse = JSON.parse(JSON.stringify(first?.resource)) as Resource;
      if (isDeepStrictEqual(worse, resource)) return [];
      const entries = data.entries.map((entry) =>
        entry.resource === resource ? { ...entry, resource: worse } : entry,
      );
      const changed = {
        ...request,
        clockIsOurs: needsOurClock,
        parameters: parameters.map((held) =>
          held.kind === 'resource' && held.json === resource ? { ...held, json: worse } : held,
        ),
        data: { ...data, entries: [...entries, ...more] },
      };
      const position =
        resources.filter(({ resourceType }) => resourceType === resource.resourceType).indexOf(resource) + 1;
      const of = resource.id === undefined ? `${resource.resourceType} ${position}` : labelOf(resource);
      return [{ change: name, of, isLossless, request: changed }];
    }),
  );
}

function searchVariants(request: GuidanceRequest): Variant[] {
  const { data } = request;
  const types = new Set(data.entries.map(({ resource }) => resource.resourceType));
  return [...types]
    .filter((type) => type !== 'Patient' && !isOnlyReferredTo(type))
    .flatMap((type) =>
      failedSearches(type).map(([change, bundle]) => {
        const entries = data.entries.filter(({ resource }) => resource.resourceType !== type);
        const others = data.searches.filter((search) => search.type !== anyType && !isSameKind(search.type, type));
        const searches = [...others, ...suppliedIn([bundle]).searches];
        return { change, of: type, request: { ...request, data: { ...data, entries, searches } } };
      }),
    );
}
