import { z } from 'zod';
import { isResource, type Json, type Resource } from '../../../fhir/json.js';
import { clockAt } from '../../../fhir/time.js';

const json = z.custom<Json>((value) => value !== undefined);
const byName = z.record(z.string(), json);
const names = z.array(z.string());
const text = z.string().optional();
const filled = <T extends z.ZodType<object>>(type: T) =>
  type.refine((held) => Object.values(held).some((value) => value !== undefined), 'It expects nothing');

const actionElements = z.strictObject({
  id: text,
  label: text,
  title: text,
  description: text,
  textEquivalent: text,
  because: text,
  indicator: text,
  type: text,
  target: text,
  resource: json.optional(),
  documentation: json.optional(),
  links: json.optional(),
  overrideReasons: json.optional(),
  behavior: json.optional(),
  actions: z.array(json).optional(),
});

/** A name, or some of an action's elements. Checked by hand, since a union would hide which key is unknown. */
const action: z.ZodType<Json> = json.superRefine((held, context) => {
  if (typeof held === 'string') return;
  const { error } = filled(actionElements.extend({ actions: z.array(action).optional() })).safeParse(held);
  for (const issue of error?.issues ?? []) context.addIssue({ ...issue });
});

const expectation = z.strictObject({
  status: z.enum(['success', 'data-requested', 'data-required', 'failure']).optional(),
  actions: z.array(action).optional(),
  says: z.string().min(1).optional(),
  message: z.string().min(1).optional(),
  requested: names.optional(),
  outputs: filled(byName).optional(),
  definitions: filled(byName).optional(),
  // Short forms for the outputs of a module that judges orders.
  outcome: text,
  score: z.number().optional(),
  questions: names.optional(),
  alternatives: names.optional(),
});

const clock = 'Expected a date and time, such as 2030-01-31T09:00:00Z';

export const caseFormat = z
  .strictObject({
    name: z.string().min(1),
    description: text,
    module: text,
    library: text,
    now: z.string(clock).transform((given, context) => {
      const now = clockAt(given.replace(' ', 'T'), 'UTC');
      if (now === undefined) context.addIssue(clock);
      return now ?? z.NEVER;
    }),
    event: text,
    parameters: byName.default({}),
    context: byName.default({}),
    data: z
      .array(
        z.custom<string | Resource>(
          (held) => typeof held === 'string' || isResource(held),
          'Expected a resource or the name of a file',
        ),
      )
      .default([]),
    complete: z.boolean().default(false),
    expect: filled(expectation),
  })
  .refine(
    ({ library, module, expect }) =>
      library === undefined || (module === undefined && Object.keys(expect).join() === 'definitions'),
    { path: ['library'], error: 'A case of a library names no module, and expects only definitions' },
  );

export type Expectation = z.infer<typeof expectation>;

/** A case with its files read. */
export type Case = Omit<z.infer<typeof caseFormat>, 'data'> & { data: Resource[] };
