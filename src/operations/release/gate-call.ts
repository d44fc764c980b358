import type { Engine } from '../../engine/engine.js';
import { errorIssue, FhirError, type Issue } from '../../fhir/outcome.js';
import { describeArtifact, isActive, isModule, type Artifact } from '../../knowledge/artifact.js';
import { metadataReference } from '../../knowledge/metadata.js';
import { canAnswer, type Gate, type Publication, type Reached } from '../../knowledge/releases/publication.js';
import { runStoredCases } from './cases/call.js';
import { holdsCases, readStoredCases } from './cases/stored.js';
import { findingsOf, issuesOf } from './check-call.js';
import type { Finding } from './checks/finding.js';
import { choicesOf, laggardsOf, note, overwrittenOf, stayersOf, strayOf, successionOf } from './remarks.js';

/**
 * `strict` stops at any error. `usual` stops at a stored case that fails, and at what would make a working service fail.
 * `lenient` stops only at a change that would make something active fail.
 */
export type Handling = 'strict' | 'usual' | 'lenient';

const isError = ({ severity }: Issue) => severity === 'error';

/** An outcome of what succeeded holds no errors. */
const asWarning = (issue: Issue): Issue =>
  isError(issue) ? { ...issue, severity: 'warning', message: `Error: ${issue.message}` } : issue;

/** By the message alone, since the same fault can be in two versions of a library. */
const beyond = (findings: Finding[], earlier: Finding[]) =>
  findings.filter(({ message }) => !earlier.some((other) => other.message === message));

const remedy = 'To store it all the same, use "cairn push --force" or "Prefer: handling=lenient".';

async function judgeActivated(engine: Engine, { before, after }: Publication, root: Artifact, handling: Handling) {
  const { builder } = engine.knowledge;
  const findings = await findingsOf(builder, after, root);
  const failures = (await runStoredCases(engine, after, root)).failures.map(({ issue }) => issue);
  const live = before.get(after.publications?.releaseOf(root)?.replaced ?? '');
  const takesOver = live !== undefined && (await canAnswer(builder, after, root));
  const breaking = takesOver
    ? beyond(findings, await findingsOf(builder, before, live)).filter(({ fails }) => fails)
    : [];
  const stray = strayOf(after, root);
  const errors = handling === 'strict' ? [...issuesOf(findings.filter(isError)), ...stray] : issuesOf(breaking);
  const stopping = [...errors, ...failures];
  if (handling !== 'lenient' && stopping.length > 0) {
    const refusal = errorIssue('business-rule', `${describeArtifact(root)} was not activated. ${remedy}`);
    throw new FhirError('unprocessable', [refusal, ...stopping]);
  }
  return [...issuesOf(findings), ...stray, ...failures, ...successionOf(after, root, takesOver ? live : undefined)];
}

async function judgeReached(engine: Engine, { before, after }: Publication, reached: Reached, handling: Handling) {
  const { builder } = engine.knowledge;
  const { root, gained, lost } = reached;
  const old = before.get(root.path) ?? root;
  const findings = beyond(await findingsOf(builder, after, root), await findingsOf(builder, before, old));
  // What could give no answer cannot stop working.
  const didWork = !isModule(root) || (await canAnswer(builder, before, old));
  const refuse = (what: string, causes: Issue[]) =>
    new FhirError('conflict', [
      errorIssue('conflict', `${describeArtifact(root)} is in active use, and ${what}`),
      ...causes,
    ]);
  const breaking = findings.filter(({ fails }) => fails);
  const isHeldOut = isModule(root) && !(await canAnswer(builder, after, root));
  if (didWork && (isHeldOut || breaking.length > 0))
    throw refuse('would stop working with this change.', issuesOf(breaking.length > 0 ? breaking : findings));

  const { failures } = await runStoredCases(engine, after, root);
  // A module that goes live with this change is judged by all its cases.
  const earlier = failures.length > 0 && didWork ? (await runStoredCases(engine, before, old)).failures : [];
  const failing = failures
    .filter(({ name }) => !earlier.some((other) => other.name === name))
    .map(({ issue }) => issue);
  const stopping = [...(handling === 'strict' ? issuesOf(findings.filter(isError)) : []), ...failing];
  if (handling !== 'lenient' && stopping.length > 0)
    throw refuse(`would be the worse for this change. ${remedy}`, stopping);

  const names = (artifacts: Artifact[]) => artifacts.map(describeArtifact).join(', ');
  const moves = [gained.length > 0 && `now uses ${names(gained)}`, lost.length > 0 && `no longer uses ${names(lost)}`];
  const move = note(`The active ${describeArtifact(root)} ${moves.filter(Boolean).join(', and ')}.`);
  return [...(isModule(root) ? [move] : []), ...issuesOf(findings), ...failing];
}

/** The one gate: every activation passes it, and every change that reaches something active. */
export function gateOf(engine: Engine, handling: Handling): Gate {
  return async (publication) => {
    const { uploads, activated, reached } = publication;
    for (const library of uploads.filter(holdsCases)) readStoredCases(library);
    const said = new Map<string, Issue[]>();
    const say = (about: Artifact[], issues: Issue[]) => {
      const paths = about.flatMap(({ path, resource }) => [path, metadataReference(resource)]);
      const path = publication.named.find((held) => paths.includes(held)) ?? uploads[0]?.path ?? '';
      said.set(path, [...(said.get(path) ?? []), ...issues.map(asWarning)]);
    };
    for (const one of reached)
      say([...one.gained, ...one.lost], await judgeReached(engine, publication, one, handling));
    for (const root of activated) say([root], await judgeActivated(engine, publication, root, handling));
    for (const root of activated) say([root], stayersOf(publication, root));
    for (const module of activated.filter(isModule)) say([module], laggardsOf(publication, module));
    for (const upload of uploads) say([upload], overwrittenOf(publication, upload));
    const sent = publication.named.flatMap((path) => publication.after.get(path) ?? []);
    for (const module of new Set([...sent, ...activated].filter(isModule)))
      say([module], choicesOf(publication, module));
    for (const module of sent.filter((held) => isActive(held) && !activated.includes(held)))
      say([module], successionOf(publication.after, module, undefined));
    return said;
  };
}
