import { LRUCache } from 'lru-cache';
import { usesPatient } from '../../chart/gaps.js';
import type { Asked } from '../../chart/searches.js';
import { defaultFhirVersion, fhirVersionOf, outlineOf } from '../../cql/elm/outline.js';
import { merged, needsOf, plainSearch, prefetchPlan } from '../../ehr/searches.js';
import { Consultation } from '../../guidance/consultation.js';
import { namesDrug, retrievesOf, undeclaredRequirements } from '../../guidance/needs.js';
import { hashOf } from '../../knowledge/hash.js';
import type { Program } from '../../knowledge/program.js';

/** One that is `unlisted` is understood, but is not in discovery. */
export type Template = Omit<Asked, 'by'> & { unlisted?: boolean };

/** By prefetch key. */
export type Templates = Map<string, Template>;

export const patientToken = '{{context.patientId}}';

const known = new LRUCache<string, Templates>({ max: 200 });

function askedBy(program: Program, absentTypes: string[]) {
  const { module, logic, plan, vocabulary } = program;
  const terminology = new Consultation(vocabulary);
  const toR4 = ((logic && fhirVersionOf(outlineOf(logic))) ?? defaultFhirVersion).startsWith('4.');
  const requirements = [...(module?.requirements ?? []), ...undeclaredRequirements(program)];
  // A plan's FHIRPath reads the Patient with no retrieve.
  const patient = module && usesPatient(module, plan !== undefined || retrievesOf(program, terminology).length > 0);
  return { patient, needs: needsOf(requirements, { terminology, toR4, absentTypes }) };
}

/** What a service asks the client to send: all that its modules declare and their logic reads. */
export function templatesOf(programs: Program[], absentTypes: string[] = []): Templates {
  const name = [...programs.map(({ key }) => key), ...absentTypes].join();
  let templates = known.get(name);
  if (templates) return templates;

  const asked = programs.map((program) => askedBy(program, absentTypes));
  templates = new Map(asked.some(({ patient }) => patient) ? [['patient', { url: `Patient/${patientToken}` }]] : []);
  for (const need of merged(asked.flatMap(({ needs }) => needs))) {
    const { type } = need;
    const key = type.charAt(0).toLowerCase() + type.slice(1);
    const { whole, parts, extras } = prefetchPlan(need, patientToken);
    for (const [index, url] of parts.entries())
      templates.set(parts.length === 1 ? key : key + (index + 1), { url, whole });
    for (const url of extras)
      templates.set(key + (namesDrug(type) ? 'Medication' : 'Other'), { url, whole, isExtra: true });
    // Clients that were set up before a long list of codes was split send all of the type under this key.
    const plain = plainSearch(type, patientToken);
    if (parts.length > 1) templates.set(key, { url: plain, whole: plain, unlisted: true });
  }
  known.set(name, templates);
  return templates;
}

const searchOf = ({ url, whole }: Template) => `${url} ${whole}`;

/** A key that only this search can have. */
const ownKey = (key: string, template: Template) => `${key}V${hashOf(searchOf(template)).slice(0, 6)}`;

/**
 * A version's templates, with those of its service's other versions understood too. A key keeps the search that the
 * earliest gave it, since null under it says that just that search found nothing. Another search gets a key of its own.
 */
export function withKeysOfOthers(own: Templates, others: { earlier: Templates[]; withdrawn: Templates[] }): Templates {
  const all: Templates = new Map();
  for (const templates of [...others.earlier, own, ...others.withdrawn]) {
    for (const [key, template] of templates) {
      const taken = all.get(key);
      const isFree = !taken || searchOf(taken) === searchOf(template);
      const unlisted = templates !== own || template.unlisted === true;
      const put = (name: string, held: Template) => all.get(name)?.unlisted === false || all.set(name, held);
      // The key of its own stays good after the earlier version has been retired.
      put(ownKey(key, template), { ...template, unlisted: isFree || unlisted });
      if (isFree && !others.withdrawn.includes(templates)) put(key, { ...template, unlisted });
    }
  }
  return all;
}
