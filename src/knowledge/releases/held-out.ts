import { LRUCache } from 'lru-cache';
import { outlineOf } from '../../cql/elm/outline.js';
import { unavoidableValueSets } from '../../cql/elm/unavoidable.js';
import { describeIssue } from '../../fhir/outcome.js';
import { outputsOf, whyNoGuidance } from '../module.js';
import { vocabularyKey, type Program } from '../program.js';

function causeIn({ errors, module, logic, plan, vocabulary }: Program): string | undefined {
  if (errors[0]) return describeIssue(errors[0]);
  if (!module || !logic || plan) return undefined;
  const outline = outlineOf(logic);
  // Where data is required, nothing else is evaluated.
  const first = outline.declared.definition.has('Data Required')
    ? ['Data Required']
    : ['Data Requested', 'Actions', ...outputsOf(module)];
  return (
    whyNoGuidance(module, [...outline.declared.definition.keys()]) ??
    unavoidableValueSets(outline, first)
      .map(({ id, version }) => vocabulary.get(vocabularyKey({ type: 'ValueSet', reference: id, version })))
      .find((held) => typeof held === 'string')
  );
}

const causes = new LRUCache<string, { cause?: string }>({ max: 10_000 });

/**
 * Why a module can give no answer at all, if that is certain. It is then held out of every call that consults all
 * modules. One that fails only for some patients is not: its failures are shown, and its advice is not lost.
 */
export function whyHeldOut(program: Program): string | undefined {
  let known = causes.get(program.key);
  if (!known) causes.set(program.key, (known = { cause: causeIn(program) }));
  return known.cause;
}
