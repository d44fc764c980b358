import type { Engine } from '../../engine/engine.js';
import { liveModules } from '../../engine/live-modules.js';
import type { JsonObject } from '../../fhir/json.js';
import { titleOf } from './cards/cards.js';
import { hooksOf, jointServices } from './definition.js';
import { answererOf, jointAddress, type Answerer } from './service-call.js';

function prefetchOf({ templates }: Answerer): JsonObject | undefined {
  const listed = [...templates].filter(([, { unlisted }]) => !unlisted);
  return listed.length > 0 ? Object.fromEntries(listed.map(([key, { url }]) => [key, url])) : undefined;
}

/** Each service once under each of its named events, and then the service of each hook. */
export async function discover(engine: Engine, now: string): Promise<{ services: JsonObject[] }> {
  const { catalog } = engine;
  const { answering } = await liveModules(engine, now, (module) => hooksOf(module).length > 0);
  const listings: JsonObject[] = [];
  for (const live of answering) {
    const [{ id }, title] = [live.service, titleOf(live.module)];
    const description = live.module.metadata.description || title;
    const prefetch = prefetchOf(await answererOf(engine, catalog, live));
    listings.push(...hooksOf(live.module).map((hook) => ({ hook, id, title, description, prefetch })));
  }
  for (const [id, hook] of jointServices) {
    const isWanted = listings.some((held) => held.hook === hook) && !listings.some((held) => held.id === id);
    const answerer = isWanted && (await jointAddress(engine, hook, now))?.byHook.get(hook);
    if (!answerer) continue;
    const description = `Consults every active module for ${hook}. Register either this service or the modules' own.`;
    const [title, prefetch] = [`Cairn: ${hook}`, prefetchOf(answerer)];
    listings.push({ hook, id, title, description, prefetch, extension: { 'urn:cairn:joint': true } });
  }
  // Modules of different types can share an id. The first answers the hook.
  const isFirst = ({ id, hook }: JsonObject, index: number) =>
    listings.findIndex((other) => other.id === id && other.hook === hook) === index;
  return { services: listings.filter(isFirst) };
}
