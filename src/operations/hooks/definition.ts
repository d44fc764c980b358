import { callableModules, newestActiveModules, type ActiveModule } from '../../knowledge/active-modules.js';
import type { Catalog } from '../../knowledge/catalog.js';
import type { Module } from '../../knowledge/module.js';

/** A module is a CDS service if it names a hook among its triggers. */
export const hooksOf = ({ triggers }: Module): string[] => [
  ...new Set(triggers.flatMap(({ type, name }) => (type === 'named-event' && name !== undefined ? name : []))),
];

export const isService = ({ module }: ActiveModule) => hooksOf(module).length > 0;

/** The services that consult every active module, each with its hook. */
export const jointServices = new Map(
  ['order-sign', 'order-select', 'patient-view'].map((hook) => [`cairn-${hook}`, hook]),
);

export interface Service {
  /** The modules that answer, by hook. */
  modules: Map<string, ActiveModule[]>;
  isJoint: boolean;
}

/** Undefined if nothing answers to the id. A module that has the id of a joint service keeps it. */
export function serviceNamed(catalog: Catalog, id: string, now: string): Service | undefined {
  const modules = new Map<string, ActiveModule[]>();
  // Modules of different types can share an id. The first answers the hook.
  for (const own of callableModules(catalog, id, now))
    for (const hook of hooksOf(own.module)) if (!modules.has(hook)) modules.set(hook, [own]);
  if (modules.size > 0) return { modules, isJoint: false };

  const hook = jointServices.get(id);
  if (hook === undefined) return undefined;
  const listening = newestActiveModules(catalog, now).filter(({ module }) => hooksOf(module).includes(hook));
  return listening.length > 0 ? { modules: modules.set(hook, listening), isJoint: true } : undefined;
}
