import type { Resource } from '../../fhir/json.js';
import { labelOf } from '../../fhir/references.js';
import { valuesAt } from '../data/chart-view.js';
import { FhirElement } from '../data/element.js';
import { evaluationOf } from '../evaluation.js';
import type { Context } from '../values/context.js';

type External = (operands: unknown[], ctx: Context) => unknown;

const onElement =
  (apply: (element: FhirElement, argument: unknown) => unknown, otherwise: unknown = null): External =>
  ([element, argument]) =>
    element instanceof FhirElement ? apply(element, argument) : otherwise;

const extensions = (name: string) =>
  onElement((element, url) =>
    (valuesAt(element, [name]) as FhirElement[]).filter((extension) => extension.primitive('url') === url),
  );

const resolve: External = ([target], ctx) => {
  const { view } = evaluationOf(ctx);
  const from = target instanceof FhirElement ? target : undefined;
  const reference = from ? from.primitive('reference') : target;
  if (typeof reference !== 'string') return null;
  const resource = view.resolve(reference, from?.origin.resource);
  if (!resource) view.warn(`${from?.source ?? 'The logic'} refers to ${reference}, which was not supplied.`);
  return resource ?? null;
};

/** The functions that FHIRHelpers declares as external and that we implement. */
export const externalFunctions = new Map<string | undefined, External>([
  ['resolve', resolve],
  ['extension', extensions('extension')],
  ['modifierExtension', extensions('modifierExtension')],
  ['hasValue', onElement(({ value }) => value != null, false)],
  ['getValue', onElement(({ value }) => value ?? null)],
  [
    'reference',
    onElement(({ type, json, origin }) => {
      const reference = type.model.type('Reference');
      const resource = json as Resource;
      return reference && resource.id ? new FhirElement(reference, { reference: labelOf(resource) }, origin) : null;
    }),
  ],
]);
