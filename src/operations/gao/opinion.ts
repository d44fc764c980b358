import { describeRequirement } from '../../fhir/data-requirement.js';
import { asObject, isResource, type Resource } from '../../fhir/json.js';
import { lowerQuestionnaire } from '../../fhir/lift/lower.js';
import { describeIssue, messageOf } from '../../fhir/outcome.js';
import type { Guidance } from '../../guidance/guidance.js';
import type { Module } from '../../knowledge/module.js';
import { completeAlternative, type Alternative } from './alternative.js';
import { readAssessment, type Assessment } from './assessment.js';

/** What one module said of an order, in GAO's terms. */
export interface Opinion {
  module: Module;
  /** The GuidanceResponse that records it. */
  decision: string;
  /** One for each item. */
  assessments: Assessment[];
  alternatives: Alternative[];
  questions: Resource[];
  /** The data that it would have read, had it been sent. */
  unchecked: string[];
  /** What it read and could not use, which may be why it found no rule. */
  doubts: string[];
}

export const urlOfModule = ({ metadata, path }: Module) => metadata.url ?? path;

export function opinionOf(module: Module, guidance: Guidance, decision: string, order: Resource, now: string): Opinion {
  const bare = { module, decision, alternatives: [], questions: [], unchecked: [], doubts: guidance.doubts ?? [] };
  const only = (outcome: Assessment['outcome'], reason?: string): Opinion => ({
    ...bare,
    assessments: [{ outcome, reason, scores: [], items: [], guidelines: [urlOfModule(module)] }],
  });
  const unable = (cause: string) =>
    only('incomplete', `${module.metadata.title ?? module.id} could not judge the order. ${cause}`);
  if (guidance.status === 'failure' || guidance.status === 'data-required') {
    const causes = guidance.messages.filter(({ severity, code }) => severity === 'error' || code === 'required');
    return unable(causes.slice(0, 3).map(describeIssue).join(' '));
  }

  const named = (...names: string[]) =>
    guidance.outputs
      .filter(({ name }) => names.some((wanted) => wanted === name))
      .map(({ resource }) => asObject(resource) ?? {});
  const assessments = named('result').map(readAssessment);
  if (assessments.length === 0) {
    // Advice with no outcome must not pass for "no guidelines apply".
    const advice = guidance.actions.map(({ title, description }) => title ?? description ?? 'untitled');
    return advice.length === 0 ? only('noguidelines') : unable(`It gave advice but no result: ${advice.join('; ')}`);
  }
  if (!assessments.every((assessment) => assessment !== undefined))
    return unable("Its result is not a Basic with one of GAO's outcomes.");

  try {
    return {
      ...bare,
      assessments,
      alternatives: named('alternative', 'alternate').map((basic) => completeAlternative(basic, order, now)),
      questions: named('questions').filter(isResource).map(lowerQuestionnaire),
      unchecked: guidance.requirements.map(describeRequirement),
    };
  } catch (error) {
    // The verdict stands, and what could not be passed on is said.
    const lost = unable(`Its alternative or questions cannot be used: ${messageOf(error)}`);
    return { ...lost, assessments: [...assessments, ...lost.assessments] };
  }
}
