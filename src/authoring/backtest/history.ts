import { withoutRepeats } from '../../chart/repeats.js';
import type { SuppliedData } from '../../chart/supplied-data.js';
import type { ChartEntry } from '../../fhir/chart.js';
import { isOnlyReferredTo } from '../../fhir/compartment.js';
import { asObject, asObjects, compact, type Resource } from '../../fhir/json.js';
import { labelOf, References } from '../../fhir/references.js';
import type { Span } from '../../fhir/time.js';
import { dateOfOrder, hasUnreadableDate, whenEnded, whenKnown } from './dates.js';
import type { Moment } from './moment.js';
import type { Finding } from './report.js';
import { asDraft, isOver, stillGoing, takesTime, withoutLaterParts } from './roll-back.js';
import { isAmong, isOrderType } from './scope.js';

/** What is taken to be so where the dates cannot say. Each follows a resource type. */
const guesses = {
  undated: 'with no date was taken to be in the chart already',
  'unreadable-date': 'with a date that cannot be read was placed as if it lacked that date',
  'no-time': 'may have come before or after: a date with no time was read as its first moment',
  'no-end': 'that has ended, with no date, was taken to have ended already',
  'planned-end': 'that was stopped, with no date, was taken to have run as planned',
  'same-time': 'written at the same time was taken as a draft signed with the order',
  'undated-death': 'who has died, with no date, was taken to be alive',
};

type Guess = (what: keyof typeof guesses) => void;

export interface ChartThen {
  entries: SuppliedData['entries'];
  /** The order, as it was before it was signed. */
  draft?: Resource;
  guesses: Finding[];
}

/** What an entry's dates say. Instants that are not known are Infinity. */
interface Dated {
  entry: ChartEntry;
  isOrder: boolean;
  /** The Patient, a Medication and the like are in the chart at all times. */
  known: Span | 'always' | undefined;
  /** Of an order that counts. */
  written?: Span;
  updated: number;
  hasUnreadableDate: boolean;
  /** Of what is over now. An order's own dates give only the end that was planned. */
  end?: { at: number; isPlanned: boolean };
}

const sequelElements = ['priorPrescription', 'replaces', 'basedOn', 'request', 'authorizingPrescription'];

/** One patient's whole chart, from which that of any earlier moment is made. */
export class History {
  readonly entries: ChartEntry[];
  readonly #references: References;
  /** For each order, the later ones that replace it and what was done because of it. */
  readonly #sequels = new Map<Resource, { resource: Resource; element: string }[]>();
  readonly #datedByOffset = new Map<string, Dated[]>();
  readonly #typesRead: Set<string>;

  /** Guesses are reported only about the types that the module `reads`. */
  constructor(entries: ChartEntry[], reads: string[]) {
    this.entries = withoutRepeats(entries);
    this.#references = new References(
      this.entries.filter(({ isRepeat }) => !isRepeat),
      this.entries.filter(({ isRepeat }) => isRepeat),
    );
    const types = new Set(this.entries.map(({ resource }) => resource.resourceType));
    this.#typesRead = new Set([...types].filter((type) => isAmong(['Patient', ...reads], type)));
    for (const { resource } of this.entries)
      for (const element of sequelElements)
        for (const order of this.#targetsOf(resource, element))
          this.#sequels.set(order, [...(this.#sequels.get(order) ?? []), { resource, element }]);
  }

  /** The chart as it stood, just before `order` was signed if there is one. */
  at(moment: Moment, order?: Resource): ChartThen {
    const all = this.#datedByOffset.get(moment.offset) ?? this.entries.map((entry) => this.#dated(entry, moment));
    this.#datedByOffset.set(moment.offset, all);
    // A call at order-sign has all the orders of one signature as drafts.
    const signed = order ? all.filter(({ written }) => written && moment.isSameAs(written)) : [];
    const drafts = new Set(signed.map(({ entry }) => entry.resource));
    // What an order led to came after it, whatever its dates say.
    const results = new Set([...drafts].flatMap((own) => this.#sequels.get(own) ?? []).map(({ resource }) => resource));

    const chart: ChartThen = { entries: [], guesses: [] };
    const guessed = new Set<string>();
    for (const dated of all) {
      const { entry } = dated;
      const { resource } = entry;
      const type = resource.resourceType;
      const guess: Guess = (what) => {
        const name = `${what} ${type}`;
        if (!this.#typesRead.has(type) || guessed.has(name)) return;
        guessed.add(name);
        chart.guesses.push({ kind: 'guesses', name, title: `${type} ${guesses[what]}`, detail: labelOf(resource) });
      };
      if (drafts.has(resource)) {
        const isCopy = resource !== order && order?.id !== undefined && labelOf(resource) === labelOf(order);
        if (isCopy || entry.isRepeat) continue;
        const draft = asDraft(withoutLaterParts(resource, moment));
        if (resource === order) chart.draft = draft;
        else guess('same-time');
        chart.entries.push({ ...entry, resource: draft, incidental: true });
      } else if (!results.has(resource) && wasKnown(dated, moment, guess)) {
        let then = withoutLaterParts(resource, moment);
        if (wasStillGoing(dated, moment, guess)) then = stillGoing(then);
        if (order && type === 'Patient' && resource.deceasedBoolean === true) {
          guess('undated-death');
          then = compact({ ...then, deceasedBoolean: undefined });
        }
        chart.entries.push(then === resource ? entry : { ...entry, resource: then });
      }
    }
    return chart;
  }

  #targetsOf(resource: Resource, element: string): Resource[] {
    return asObjects(resource[element]).flatMap(({ reference }) =>
      typeof reference === 'string' ? this.#references.candidates(reference, resource) : [],
    );
  }

  #whenKnown(resource: Resource, moment: Moment): Span | undefined {
    const ofEncounter = () => this.#targetsOf(resource, 'encounter').map((held) => whenKnown(held, moment))[0];
    return whenKnown(resource, moment) ?? ofEncounter();
  }

  #dated(entry: ChartEntry, moment: Moment): Dated {
    const { resource } = entry;
    const type = resource.resourceType;
    const isOrder = isOrderType(type);
    return {
      entry,
      isOrder,
      known: type === 'Patient' || isOnlyReferredTo(type) ? 'always' : this.#whenKnown(resource, moment),
      written: isOrder && resource.status !== 'entered-in-error' ? moment.spanOf(dateOfOrder(resource)) : undefined,
      updated: moment.spanOf(asObject(resource.meta)?.lastUpdated)?.start ?? Infinity,
      hasUnreadableDate: hasUnreadableDate(resource, moment),
      end: isOver(resource) ? this.#endOf(resource, isOrder, moment) : undefined,
    };
  }

  #endOf(resource: Resource, isOrder: boolean, moment: Moment): Dated['end'] {
    const own = whenEnded(resource, moment) ?? Infinity;
    // A prescription goes on after it is dispensed. Any other order ends with its result.
    const sequels = (isOrder ? (this.#sequels.get(resource) ?? []) : [])
      .filter(({ element }) => element === 'priorPrescription' || !resource.resourceType.startsWith('Medication'))
      .flatMap((sequel) => this.#whenKnown(sequel.resource, moment)?.start ?? []);
    const at = Math.min(own, ...sequels);
    return { at, isPlanned: isOrder && at === own };
  }
}

/** A resource that was last written before the clock was then just as it is now. */
const isUnchanged = ({ updated }: Dated, moment: Moment) => updated <= moment.span.start;

function wasKnown(dated: Dated, moment: Moment, guess: Guess): boolean {
  const { known } = dated;
  if (known === 'always') return true;
  if (dated.hasUnreadableDate) guess('unreadable-date');
  if (known && moment.isTiedWith(known)) guess('no-time');
  if (!known && !isUnchanged(dated, moment)) guess('undated');
  return !known || known.start <= moment.span.start;
}

function wasStillGoing(dated: Dated, moment: Moment, guess: Guess): boolean {
  const { end, isOrder, entry } = dated;
  if (!end || end.at < moment.span.start) return false;
  if (end.at === Infinity) {
    if (takesTime(entry.resource) && !isUnchanged(dated, moment)) guess('no-end');
    return false;
  }
  if (isOrder && isUnchanged(dated, moment)) return false;
  if (end.isPlanned && entry.resource.status !== 'completed') guess('planned-end');
  return true;
}
