import type { Engine } from '../../engine/engine.js';
import { conflict, FhirError, warningIssue, type Issue } from '../../fhir/outcome.js';
import { describeArtifact, isActive, type Artifact } from '../../knowledge/artifact.js';
import type { Catalog } from '../../knowledge/catalog.js';
import type { Change, Written } from '../../knowledge/registry.js';
import { canAnswer } from '../../knowledge/releases/publication.js';
import {
  changeOfStatus,
  followedSince,
  keptByOthers,
  planRollback,
  toRetire,
  type Rollback,
} from '../../knowledge/releases/withdrawal.js';
import type { Actor } from '../../store/audit.js';
import { gateOf, type Handling } from './gate-call.js';

/** Every upload and deletion comes through here. */
export function publish(
  engine: Engine,
  changes: Change[],
  actor: Actor,
  { handling = 'usual', takesOwn }: { handling?: Handling; takesOwn?: boolean } = {},
): Promise<Written[]> {
  const terms = {
    actor,
    takesOwn,
    gate: gateOf(engine, handling),
    secondAuthor: engine.settings.secondAuthor ?? false,
  };
  return engine.knowledge.registry.apply(() => changes, terms);
}

export interface Withdrawn {
  retired: Artifact[];
  issues: Issue[];
}

/** Taking advice back publishes nothing new, so it waits for no second author and no case. */
async function withdraw(
  engine: Engine,
  actor: Actor,
  plan: (catalog: Catalog) => Promise<{ retired: Artifact[]; restored?: Artifact }>,
): Promise<Withdrawn> {
  const lenient = gateOf(engine, 'lenient');
  let planned: Awaited<ReturnType<typeof plan>> = { retired: [] };
  const written = await engine.knowledge.registry.apply(
    async (catalog) => {
      const { retired, restored } = (planned = await plan(catalog));
      return [
        ...retired.map((artifact) => changeOfStatus(catalog, artifact, 'retired')),
        ...(restored && !isActive(restored) ? [changeOfStatus(catalog, restored, 'active')] : []),
      ];
    },
    {
      actor,
      secondAuthor: false,
      async gate(publication) {
        const restored = publication.after.get(planned.restored?.path ?? '');
        if (restored && !(await canAnswer(engine.knowledge.builder, publication.after, restored)))
          throw conflict(`${describeArtifact(restored)} could give no answer, so nothing was changed. See its $check.`);
        return lenient(publication);
      },
    },
  );
  return { retired: planned.retired, issues: written.flatMap(({ warnings }) => warnings) };
}

/** `$rollback`, as one write: there is no moment at which the service has no version. */
export async function rollBack(engine: Engine, name: string, now: string, actor: Actor): Promise<Withdrawn & Rollback> {
  let rollback: Rollback | undefined;
  const attempt = (withCompanions: boolean) =>
    withdraw(engine, actor, async (catalog) => {
      const { newer, retirable, to } = (rollback = await planRollback(engine.knowledge.builder, catalog, name, now));
      return { retired: [...newer, ...(withCompanions ? retirable : [])], restored: to };
    });
  const { retired, issues } = await attempt(true).catch((error: unknown) => {
    // Something cannot do without what was published with the version, which is no reason to leave the version live.
    if (error instanceof FhirError && error.refusal === 'conflict' && rollback?.retirable.length) return attempt(false);
    throw error;
  });
  if (!rollback) throw new Error('A rollback was stored with no plan.');
  const { to, companions } = rollback;
  const kept = companions
    .filter((held) => !retired.includes(held))
    .map((held) =>
      warningIssue(
        'business-rule',
        `${describeArtifact(held)} came with a version that was taken back, and stays since others need it. ${describeArtifact(to)} uses it too.`,
      ),
    );
  const since = followedSince(engine.catalog, to).filter((held) => !companions.some(({ path }) => path === held.path));
  const followed = since.map((held) =>
    warningIssue(
      'business-rule',
      `${describeArtifact(to)} uses ${describeArtifact(held)}, which was activated after it. Retire that too if it is at fault.`,
    ),
  );
  const shared = keptByOthers(engine.catalog, rollback).map(({ draft, user }) =>
    warningIssue(
      'business-rule',
      `${describeArtifact(user)} still uses ${describeArtifact(draft)}, which this service has left.`,
    ),
  );
  return { ...rollback, retired, issues: [...kept, ...shared, ...followed, ...issues] };
}

/** `$retire`. */
export function retire(engine: Engine, name: string, wanted: { version?: string; all: boolean }, actor: Actor) {
  return withdraw(engine, actor, (catalog) => Promise.resolve({ retired: toRetire(catalog, name, wanted) }));
}
