import type { Engine } from '../../engine/engine.js';
import { liveModules, liveVersion, type Live } from '../../engine/live-modules.js';
import { notFound, type FhirError } from '../../fhir/outcome.js';
import { describeArtifact, isActive, moduleTypes } from '../../knowledge/artifact.js';
import type { Catalog } from '../../knowledge/catalog.js';
import type { Program } from '../../knowledge/program.js';
import {
  inEffect,
  serviceOf,
  servicesOf,
  versionOf,
  versionsAddressed,
  type Version,
} from '../../knowledge/releases/services.js';
import { hooksOf, jointServices } from './definition.js';
import { templatesOf, withKeysOfOthers, type Templates } from './templates.js';

/** What answers one hook at an address. */
export interface Answerer {
  programs: Program[];
  templates: Templates;
}

export interface Address {
  byHook: Map<string, Answerer>;
  isJoint: boolean;
  /** For a joint service: the ids of the modules that are left out, since they can give no answer. */
  heldOut: string[];
}

/** By the live version's program, which lasts as long as its catalog. */
const answerers = new WeakMap<Program, Answerer>();

/** An EHR goes on sending what it was set up to send, whichever version is live. */
export async function answererOf(engine: Engine, catalog: Catalog, live: Live): Promise<Answerer> {
  const { artifact, program, service } = live;
  const known = answerers.get(program);
  if (known) return known;
  const templatesOfOne = (held: Program) => templatesOf([held], engine.settings.absentType);
  const templatesOfAll = async (versions: Version[]) =>
    (await Promise.all(versions.map((version) => engine.program(version.artifact, catalog)))).map(templatesOfOne);
  const place = service.versions.findIndex((version) => version.artifact === artifact);
  const earlier = service.versions.slice(place + 1).filter((version) => isActive(version.artifact));
  const withdrawn = service.versions
    .slice(0, place)
    .filter((version) => catalog.publications?.releaseOf(version.artifact)?.replaced === artifact.path);
  const others = { earlier: await templatesOfAll(earlier.reverse()), withdrawn: await templatesOfAll(withdrawn) };
  const answerer = { programs: [program], templates: withKeysOfOthers(templatesOfOne(program), others) };
  answerers.set(program, answerer);
  return answerer;
}

export async function jointAddress(engine: Engine, hook: string, now: string): Promise<Address | undefined> {
  const { answering, heldOut } = await liveModules(engine, now, (module) => hooksOf(module).includes(hook));
  // With nobody else to speak, those that cannot answer say why.
  const programs = (answering.length > 0 ? answering : heldOut).map(({ program }) => program);
  const byHook = new Map([[hook, { programs, templates: templatesOf(programs, engine.settings.absentType) }]]);
  return programs.length > 0 ? { byHook, isJoint: true, heldOut: heldOut.map(({ module }) => module.id) } : undefined;
}

/** Modules of different types can share an id. The first answers the hook. */
function addressOf(candidates: Answerer[]): Address | undefined {
  const byHook = new Map<string, Answerer>();
  for (const answerer of candidates) {
    const hooks = answerer.programs.flatMap(({ module }) => (module ? hooksOf(module) : []));
    for (const hook of hooks) if (!byHook.has(hook)) byHook.set(hook, answerer);
  }
  return byHook.size > 0 ? { byHook, isJoint: false, heldOut: [] } : undefined;
}

/** A service's id, the id of one of its versions, a joint service, and last a draft. Throws if nothing answers. */
export async function addressNamed(engine: Engine, id: string, now: string): Promise<Address> {
  const { catalog } = engine;
  const services = servicesOf(catalog).filter((service) => service.id === id);
  const live = await Promise.all(services.map((service) => liveVersion(engine, catalog, service, now)));
  const steady = addressOf(
    await Promise.all(live.flatMap((version) => (version ? answererOf(engine, catalog, version) : []))),
  );
  if (steady) return steady;

  const byId = moduleTypes.toSorted().flatMap((type) => {
    const artifact = catalog.get(`${type}/${id}`);
    return (artifact && versionOf(catalog, artifact)) ?? [];
  });
  const own = byId.length > 0 ? byId : versionsAddressed(catalog, id);
  const alone = async (versions: Version[]) => {
    const programs = await Promise.all(versions.map(({ artifact }) => engine.program(artifact, catalog)));
    return addressOf(
      programs.map((program) => ({
        programs: [program],
        templates: templatesOf([program], engine.settings.absentType),
      })),
    );
  };
  const hook = jointServices.get(id);
  // An EHR may still call a service that has been retired, and must not be given a draft that has taken its id.
  const drafts = services.length > 0 ? [] : own.filter(({ module }) => module.metadata.status === 'draft');
  const found =
    (live.some(Boolean) ? undefined : await alone(inEffect({ id, versions: own }, now))) ??
    (hook === undefined ? await alone(drafts) : await jointAddress(engine, hook, now));
  if (found) return found;
  throw refusalOf(catalog, id, [...services.flatMap(({ versions }) => versions), ...own]);
}

function refusalOf(catalog: Catalog, id: string, [newest, ...others]: Version[]): FhirError {
  const listed = '/cds-services lists the active modules that name a hook.';
  if (newest?.module.metadata.status !== 'retired' || others.some(({ artifact }) => isActive(artifact)))
    return notFound(`There is no service "${id}". ${listed}`);
  const service = serviceOf(catalog, newest.artifact);
  const goesOn = service?.versions.some(({ artifact }) => isActive(artifact));
  const remedy = goesOn ? `The service "${service?.id}" has its active version.` : listed;
  return notFound(`${describeArtifact(newest.artifact)} is retired. ${remedy}`);
}
