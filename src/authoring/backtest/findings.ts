import { describeRequirement, type Requirement } from '../../fhir/data-requirement.js';
import { issueOfDoubt, type Doubt } from '../../fhir/doubt.js';
import { asObjects, asText, isResource, type JsonObject } from '../../fhir/json.js';
import { isResourceType } from '../../fhir/model/fit.js';
import { describeIssue } from '../../fhir/outcome.js';
import { nameOfAction } from '../../guidance/actions.js';
import type { Action, Guidance } from '../../guidance/guidance.js';
import type { LoadedModule } from '../../guidance/loaded-program.js';
import { inWords } from '../../guidance/shortfall.js';
import type { Finding, Kind } from './report.js';

/** What there is to count in one evaluation. */
export function findingsOf(guidance: Guidance, program: LoadedModule): Finding[] {
  const { status, actions, outputs, requirements, unchecked = [], messages } = guidance;
  if (status === 'failure') {
    const cause = messages.find(({ severity }) => severity === 'error') ?? messages[0];
    return [ofMessage('failures', cause ? describeIssue(cause) : 'It failed, and did not say why.')];
  }
  const forms = outputs.map(({ resource }) => resource).filter(isResource);
  return [
    ...actions.flatMap(ofAction),
    ...forms.filter(({ resourceType }) => resourceType === 'Questionnaire').flatMap(questionsIn),
    ...requirements.map((requirement) => ofRequirement(requirement, program)),
    ...unchecked.map(ofDoubt),
  ];
}

/** A group that says nothing itself stands for its members. */
function ofAction(action: Action): Finding[] {
  const { identifier, title, label, description, indicator, actions } = action;
  const words = title ?? label ?? description;
  if (words === undefined && identifier === undefined && actions.length > 0) return actions.flatMap(ofAction);
  const name = nameOfAction(action);
  return [{ kind: 'actions', name, title: words ?? name, indicator }];
}

/** Before STU3, a Questionnaire has groups and questions where later ones have items. */
function questionsIn(holder: JsonObject): Finding[] {
  return [holder.item, holder.group, holder.question].flatMap(asObjects).flatMap((item): Finding[] => {
    const [inner, name] = [questionsIn(item), asText(item.linkId) ?? asText(item.text) ?? 'untitled'];
    const isQuestion = item.type === undefined ? inner.length === 0 : item.type !== 'group' && item.type !== 'display';
    return isQuestion ? [{ kind: 'questions', name, title: asText(item.text) ?? name }, ...inner] : inner;
  });
}

/** Its dates move with the clock, and so are left out. */
function ofRequirement(requirement: Requirement, program: LoadedModule): Finding {
  const undated = { ...requirement, dateFilters: [] };
  return { kind: 'questions', name: describeRequirement(undated), title: `Data: ${inWords(undated, program)}` };
}

const ofDoubt = (doubt: Doubt) => ofMessage('doubts', issueOfDoubt({ ...doubt, remedy: undefined }).message);

/** Messages that differ only in the ids that they name are counted together. */
export function ofMessage(kind: Kind, message: string): Finding {
  const name = message.replace(/\b([A-Z][A-Za-z]+)\/[\w.-]*\w/g, (label, type: string) =>
    isResourceType(type) ? type : label,
  );
  return { kind, name, title: name, detail: name === message ? undefined : message };
}
