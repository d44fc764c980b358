import { asObjects, asText, isObject, isResource, type Json, type JsonObject } from '../../fhir/json.js';
import { describeIssue } from '../../fhir/outcome.js';
import { labelOf } from '../../fhir/references.js';
import type { Action, Guidance, GuidanceStatus } from '../../guidance/guidance.js';
import { indent, printable } from './terminal.js';

const meanings: Record<GuidanceStatus, string> = {
  success: 'the logic ran on all the data that it needs',
  'data-requested': 'the logic ran, but some data was not checked',
  'data-required': 'no guidance can be given without more data',
  failure: 'the logic failed, and gives no guidance',
};

const section = (title: string, lines: string[]) => (lines.length > 0 ? ['', title, ...indent(lines)] : []);

function describeValue(value: Json | undefined): string {
  if (!isObject(value)) return typeof value === 'string' ? value : JSON.stringify(value);
  if (isResource(value))
    return [labelOf(value), ...(isObject(value.code) ? [describeValue(value.code)] : [])].join(', ');
  if (value.coding === undefined && value.text === undefined) return JSON.stringify(value);
  const [coding] = asObjects(value.coding);
  return [asText(coding?.code), asText(value.text ?? coding?.display)].filter(Boolean).join(': ');
}

function outputLines({ name, part, ...rest }: JsonObject): string[] {
  if (part !== undefined) return [`${asText(name)}:`, ...indent(asObjects(part).flatMap(outputLines))];
  const value = Object.entries(rest).find(([key]) => /^(value|resource)/.test(key))?.[1];
  return [`${asText(name)}: ${describeValue(value ?? null)}`];
}

function actionLines(action: Action): string[] {
  const { indicator, label, title, description, textEquivalent, type, resource, target, documentation } = action;
  const subject = resource ? describeValue(resource) : target;
  return [
    ['-', indicator && `[${indicator}]`, label, title].filter(Boolean).join(' '),
    ...indent([
      ...[description ?? textEquivalent, subject && `${type ?? 'about'}: ${subject}`].filter(
        (line) => line !== undefined,
      ),
      ...documentation.map(
        (source) => `See: ${[source.title ?? source.citation, source.url].filter(Boolean).join(' ')}`,
      ),
      ...action.actions.flatMap(actionLines),
    ]),
  ];
}

export function printGuidance({ status, actions, outputs, messages }: Guidance): string {
  const ran = status === 'success' || status === 'data-requested';
  const lines = [
    `Status: ${status} (${meanings[status]})`,
    ...section('Actions', actions.length === 0 && ran ? ['None.'] : actions.flatMap(actionLines)),
    ...section('Outputs', outputs.flatMap(outputLines)),
    ...section(
      'Messages',
      messages.map((issue) => `${issue.severity}: ${describeIssue(issue)}`),
    ),
  ];
  return printable(lines.join('\n'));
}
