import type { Catalog } from '../knowledge/catalog.js';
import type { Module } from '../knowledge/module.js';
import type { Program } from '../knowledge/program.js';
import { whyHeldOut } from '../knowledge/releases/held-out.js';
import { inEffect, servicesOf, type Service, type Version } from '../knowledge/releases/services.js';
import type { Engine } from './engine.js';

/** The version that speaks for a service. */
export interface Live extends Version {
  service: Service;
  program: Program;
  /** Why it can give no answer, if no version can. */
  heldOut?: string;
}

/** The newest version in effect that can answer, or else the newest, which will say why it cannot. */
export async function liveVersion(
  engine: Engine,
  catalog: Catalog,
  service: Service,
  now: string,
): Promise<Live | undefined> {
  let newest: Live | undefined;
  for (const version of inEffect(service, now)) {
    const program = await engine.program(version.artifact, catalog);
    const live = { ...version, service, program, heldOut: whyHeldOut(program) };
    if (live.heldOut === undefined) return live;
    newest ??= live;
  }
  return newest;
}

/** For calls that consult every module that suits them. */
export async function liveModules(
  engine: Engine,
  now: string,
  suits: (module: Module) => boolean,
): Promise<{ answering: Live[]; heldOut: Live[] }> {
  const { catalog } = engine;
  const services = servicesOf(catalog).filter(({ versions }) => versions.some(({ module }) => suits(module)));
  const found = await Promise.all(services.map((service) => liveVersion(engine, catalog, service, now)));
  const live = found.filter((held) => held !== undefined).filter(({ module }) => suits(module));
  return {
    answering: live.filter(({ heldOut }) => heldOut === undefined),
    heldOut: live.filter(({ heldOut }) => heldOut !== undefined),
  };
}
