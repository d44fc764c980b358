import type { Engine } from '../../engine/engine.js';
import type { JsonObject } from '../../fhir/json.js';
import { activeModules } from '../../knowledge/active-modules.js';
import { hooksOf, isService } from './definition.js';
import { templatesOf } from './prefetch.js';

/** Each active module, under each of its named events. */
export async function discover(engine: Engine, now: string): Promise<{ services: JsonObject[] }> {
  const services = await Promise.all(
    activeModules(engine.catalog, now)
      .filter(isService)
      .map(async ({ artifact, module }) => {
        const { id, metadata } = module;
        const title = metadata.title || metadata.name || id;
        const templates = templatesOf(await engine.program(artifact));
        const prefetch = templates.size > 0 ? Object.fromEntries(templates) : undefined;
        return hooksOf(module).map((hook) => ({
          hook,
          id,
          title,
          description: metadata.description || title,
          prefetch,
        }));
      }),
  );
  // Modules of different types can share an id. The first answers the hook.
  const isFirst = ({ id, hook }: JsonObject, index: number, all: JsonObject[]) =>
    all.findIndex((other) => other.id === id && other.hook === hook) === index;
  return { services: services.flat().filter(isFirst) };
}
