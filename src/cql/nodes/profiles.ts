import { asObject, asTexts } from '../../fhir/json.js';
import { valuesAt } from '../data/chart-view.js';
import type { FhirElement } from '../data/element.js';
import type { FhirType } from '../data/model.js';
import { marksOf, type Mark } from '../data/profiles.js';
import type { Outline } from '../elm/outline.js';
import type { Context } from '../values/context.js';
import { toSystem } from '../values/model-value.js';
import { Concept, type Code } from '../values/upstream.js';

const claims = ({ json }: FhirElement, profile: string) =>
  asTexts(asObject(asObject(json)?.meta)?.profile).some((claimed) => claimed.split('|')[0] === profile);

/** Undefined if the resource does not say. */
function bears(resource: FhirElement, { path, codes, system, isForbidden }: Mark): boolean | undefined {
  const codesIn = (value: unknown): Pick<Code, 'code' | 'system'>[] =>
    value instanceof Concept ? (value.codes as Code[]) : value === null ? [] : [{ code: `${value as string}` }];
  const all = valuesAt(resource, [path]).map(toSystem).flatMap(codesIn);
  const found = all.filter((one) => system === undefined || one.system === system);
  const isHeld = found.some(({ code }) => codes.includes(code));
  if (isForbidden) return !isHeld;
  // A request that does not say "do not perform" asks for it.
  return found.length > 0 || path === 'doNotPerform' ? isHeld : undefined;
}

/**
 * Whether a retrieve of a profile takes a resource of its type. Few systems tag their data with profiles,
 * so it goes by what the profile fixes. Undefined where it takes all.
 */
export function profileTest(profile: string, type: FhirType, { elm }: Outline) {
  const qiCore = elm.usings?.def?.find(({ localIdentifier }) => localIdentifier === 'QICore');
  const marks = marksOf(
    profile,
    type.name,
    qiCore?.annotation?.flatMap(({ t = [] }) => t).find(({ name }) => name === 'version')?.value,
  );
  if (marks?.length === 0) return undefined;
  return (resource: FhirElement, ctx: Context): boolean => {
    const borne = marks?.map((mark) => bears(resource, mark));
    if (borne?.every(Boolean)) return true;
    // A claim settles what kind of thing it is, as one of several codes may do. It cannot undo a refusal.
    const isClaimed = claims(resource, profile);
    const denied = marks?.filter((_, at) => borne?.[at] === false) ?? [];
    if (denied.some(({ path }) => !isClaimed || (path !== 'code' && path !== 'category'))) return false;
    if (isClaimed) return true;
    const unsaid = marks?.find((_, at) => borne?.[at] === undefined);
    const why = unsaid
      ? `it has no ${unsaid.path}${unsaid.system ? ` from ${unsaid.system}` : ''}`
      : 'what the profile requires is not known here';
    // Without its code, an observation could be any: a height must not pass for a BMI.
    const isTaken = unsaid?.path !== 'code';
    const message = `${resource.source} was ${isTaken ? 'counted' : 'left out'}, though it is not known whether it fits the profile ${profile.split('/').at(-1)}: ${why}.`;
    ctx.rootContext().doubt({ message, key: profile });
    return isTaken;
  };
}
