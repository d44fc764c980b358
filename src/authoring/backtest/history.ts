import { withoutRepeats } from '../../chart/repeats.js';
import type { SuppliedData } from '../../chart/supplied-data.js';
import type { ChartEntry } from '../../fhir/chart.js';
import { isOnlyReferredTo } from '../../fhir/compartment.js';
import { asObject, asObjects, asText, compact, type Resource } from '../../fhir/json.js';
import { labelOf, References } from '../../fhir/references.js';
import type { Span } from '../../fhir/time.js';
import { dateOfOrder, whenEnded, whenKnown } from './dates.js';
import type { Moment } from './moment.js';
import type { Finding } from './report.js';
import { asDraft, isOver, stillGoing, takesTime, withoutLaterParts } from './roll-back.js';
import { isAmong, isOrderType } from './scope.js';

/** What is taken to be so where the dates cannot say. */
const guesses = {
  undated: (type: string) => `${type} with no date was taken to be in the chart already`,
  'same-day': (type: string) => `${type} of the same day was placed by the start of the day, for want of a time`,
  'no-end': (type: string) => `${type} that has ended, with no date, was taken to have ended already`,
  'planned-end': (type: string) => `${type} that was stopped, with no date, was taken to have run as planned`,
  'same-time': (type: string) => `${type} written at the same time was taken as a draft signed with the order`,
  'undated-death': (type: string) => `${type} who has died, with no date, was taken to be alive`,
};

type Guess = keyof typeof guesses;

export interface ChartThen {
  entries: SuppliedData['entries'];
  /** The order, as it was before it was signed. */
  draft?: Resource;
  guesses: Finding[];
}

/** One patient's whole chart, from which that of any earlier moment is made. */
export class History {
  readonly entries: ChartEntry[];
  readonly #references: References;
  /** For each order, the later ones that replace it and what was done because of it. */
  readonly #sequels = new Map<Resource, { resource: Resource; element: string }[]>();
  readonly #types = new Map<string, { isRead: boolean; isOrder: boolean; isTimeless: boolean }>();

  /** Only a guess about a type in `reads` can have changed an answer, so only those are reported. */
  constructor(entries: ChartEntry[], reads: string[]) {
    this.entries = withoutRepeats(entries);
    this.#references = new References(
      this.entries.filter(({ isRepeat }) => !isRepeat),
      this.entries.filter(({ isRepeat }) => isRepeat),
    );
    for (const { resource } of this.entries) {
      const type = resource.resourceType;
      if (!this.#types.has(type)) {
        const isTimeless = type === 'Patient' || isOnlyReferredTo(type);
        this.#types.set(type, { isRead: isTimeless || isAmong(reads, type), isOrder: isOrderType(type), isTimeless });
      }
      for (const element of ['priorPrescription', 'replaces', 'basedOn', 'request', 'authorizingPrescription'])
        for (const order of this.targetsOf(resource, element))
          this.#sequels.set(order, [...(this.#sequels.get(order) ?? []), { resource, element }]);
    }
  }

  targetsOf(resource: Resource, element: string): Resource[] {
    return asObjects(resource[element]).flatMap(({ reference }) =>
      typeof reference === 'string' ? this.#references.candidates(reference, resource) : [],
    );
  }

  /** The chart as it stood, just before `order` was signed if there is one. */
  at(moment: Moment, order?: Resource): ChartThen {
    const found = new Map<string, Finding>();
    const guess = (what: Guess, resource: Resource) => {
      const type = resource.resourceType;
      const name = `${what} ${type}`;
      if (!found.has(name) && this.#types.get(type)?.isRead)
        found.set(name, { kind: 'guesses', name, title: guesses[what](type), detail: labelOf(resource) });
    };
    const drafts = order ? this.#signedAt(moment, order) : new Set<Resource>();
    // What an order led to came after it, whatever its dates say.
    const results = new Set([...drafts].flatMap((own) => this.#sequels.get(own) ?? []).map(({ resource }) => resource));
    const draft = order && asDraft(withoutLaterParts(order, moment));

    const entries = this.entries.flatMap((entry): ChartThen['entries'] => {
      const { resource } = entry;
      if (drafts.has(resource)) {
        if (resource !== order && order?.id !== undefined && labelOf(resource) === labelOf(order)) return [];
        if (resource !== order) guess('same-time', resource);
        const own = resource === order && draft ? draft : asDraft(withoutLaterParts(resource, moment));
        return [{ ...entry, resource: own, incidental: true }];
      }
      const isTimeless = this.#types.get(resource.resourceType)?.isTimeless;
      if (results.has(resource) || !(isTimeless || this.#wasKnown(resource, moment, guess))) return [];
      let then = withoutLaterParts(resource, moment);
      if (isOver(resource) && this.#wasGoing(resource, moment, guess)) then = stillGoing(then);
      if (order && resource.deceasedBoolean === true && resource.resourceType === 'Patient') {
        guess('undated-death', resource);
        then = compact({ ...then, deceasedBoolean: undefined });
      }
      return [then === resource ? entry : { ...entry, resource: then }];
    });
    return { entries, draft, guesses: [...found.values()] };
  }

  /** A call at order-sign has all the orders of one signature as drafts. */
  #signedAt(moment: Moment, order: Resource): Set<Resource> {
    const others = this.entries
      .map(({ resource }) => resource)
      .filter((other) => {
        if (!this.#types.get(other.resourceType)?.isOrder || other.status === 'entered-in-error') return false;
        const span = moment.spanOf(dateOfOrder(other));
        return span?.start === moment.span.start && Math.abs(span.end - moment.span.end) < 1000;
      });
    return new Set([order, ...others]);
  }

  #whenKnown(resource: Resource, moment: Moment): Span | undefined {
    const ofEncounter = () => this.targetsOf(resource, 'encounter').map((held) => whenKnown(held, moment))[0];
    return whenKnown(resource, moment) ?? ofEncounter();
  }

  #wasKnown(resource: Resource, moment: Moment, guess: (what: Guess, resource: Resource) => void): boolean {
    const known = this.#whenKnown(resource, moment);
    if (known && moment.isTiedWith(known)) guess('same-day', resource);
    if (!known && !isUnchangedSince(resource, moment)) guess('undated', resource);
    return !known || known.start <= moment.span.start;
  }

  /** Of something that is over now. */
  #wasGoing(resource: Resource, moment: Moment, guess: (what: Guess, resource: Resource) => void): boolean {
    const own = whenEnded(resource, moment);
    const isOrder = this.#types.get(resource.resourceType)?.isOrder;
    // A prescription goes on after it is dispensed. Any other order ends with its result.
    const sequels = (isOrder ? (this.#sequels.get(resource) ?? []) : [])
      .filter(({ element }) => element === 'priorPrescription' || !resource.resourceType.startsWith('Medication'))
      .flatMap((sequel) => this.#whenKnown(sequel.resource, moment)?.start ?? []);
    const end = Math.min(own ?? Infinity, ...sequels);
    if (end < moment.span.start) return false;
    if (isOrder && isUnchangedSince(resource, moment)) return false;
    if (end === Infinity && takesTime(resource) && !isUnchangedSince(resource, moment)) guess('no-end', resource);
    if (isOrder && end === own && resource.status !== 'completed') guess('planned-end', resource);
    return end !== Infinity;
  }
}

/** A resource that was last written before the clock was then just as it is now. */
function isUnchangedSince({ meta }: Resource, moment: Moment): boolean {
  return (moment.spanOf(asText(asObject(meta)?.lastUpdated))?.start ?? Infinity) <= moment.span.start;
}
