import type { Engine } from '../../engine/engine.js';
import type { JsonObject } from '../../fhir/json.js';
import { activeModules, type ActiveModule } from '../../knowledge/active-modules.js';
import { hooksOf, isService, jointServices, serviceNamed } from './definition.js';
import { templatesOf } from './templates.js';

async function prefetchOf(engine: Engine, modules: ActiveModule[]): Promise<JsonObject | undefined> {
  const programs = await Promise.all(modules.map(({ artifact }) => engine.program(artifact)));
  const listed = [...templatesOf(programs, engine.settings.absentType)].filter(([, { unlisted }]) => !unlisted);
  return listed.length > 0 ? Object.fromEntries(listed.map(([key, { url }]) => [key, url])) : undefined;
}

async function listingsOf(engine: Engine, own: ActiveModule): Promise<JsonObject[]> {
  const { id, metadata } = own.module;
  const title = metadata.title || metadata.name || id;
  const prefetch = await prefetchOf(engine, [own]);
  return hooksOf(own.module).map((hook) => ({ hook, id, title, description: metadata.description || title, prefetch }));
}

async function jointListings(engine: Engine, id: string, hook: string, now: string): Promise<JsonObject[]> {
  const service = serviceNamed(engine.catalog, id, now);
  if (!service?.isJoint) return [];
  const description = `Consults every active module for ${hook}. Register either this service or the modules' own.`;
  const prefetch = await prefetchOf(engine, service.modules.get(hook) ?? []);
  return [{ hook, id, title: `Cairn: ${hook}`, description, prefetch, extension: { 'urn:cairn:joint': true } }];
}

/** Each active module under each of its named events, and then the service of each hook. */
export async function discover(engine: Engine, now: string): Promise<{ services: JsonObject[] }> {
  const services = await Promise.all([
    ...activeModules(engine.catalog, now)
      .filter(isService)
      .map((own) => listingsOf(engine, own)),
    ...[...jointServices].map(([id, hook]) => jointListings(engine, id, hook, now)),
  ]);
  // Modules of different types can share an id. The first answers the hook.
  const isFirst = ({ id, hook }: JsonObject, index: number, all: JsonObject[]) =>
    all.findIndex((other) => other.id === id && other.hook === hook) === index;
  return { services: services.flat().filter(isFirst) };
}
