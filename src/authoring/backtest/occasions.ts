import type { Resource } from '../../fhir/json.js';
import { labelOf } from '../../fhir/references.js';
import { dateOfOrder } from './dates.js';
import type { History } from './history.js';
import { Moment, type KnownSpans } from './moment.js';
import type { Outcome } from './report.js';
import { isAmong } from './scope.js';

/** A past order to replay. */
export interface Occasion extends Required<Pick<Outcome, 'order' | 'date'>> {
  resource: Resource;
  moment: Moment;
}

export interface Selection {
  orderTypes: string[];
  timeZone: string;
  from?: string;
  to?: string;
}

const reasons = {
  'entered-in-error': 'Orders that were entered in error',
  'undated-order': 'Orders with no day of writing that can be read',
  'out-of-range': 'Orders outside --from and --to',
  'other-copy': 'Copies of an order that differ from the one replayed, with nothing to say which is later',
  unborn: 'Patients who were not yet born',
};

export const skipped = (name: keyof typeof reasons, place: Omit<Outcome, 'findings'> = {}): Outcome => ({
  ...place,
  findings: [{ kind: 'skipped', name, title: reasons[name] }],
});

/** A patient's orders, oldest first, and those that cannot be replayed. */
export function occasionsIn(history: History, selection: Selection): { occasions: Occasion[]; skips: Outcome[] } {
  const { orderTypes, timeZone, from, to } = selection;
  const known: KnownSpans = new Map();
  const [occasions, skips, seen] = [[] as Occasion[], [] as Outcome[], new Set<string>()];
  for (const { resource, fullUrl, isRepeat } of history.entries) {
    if (isRepeat || !isAmong(orderTypes, resource.resourceType)) continue;
    const order = resource.id === undefined ? (fullUrl ?? resource.resourceType) : labelOf(resource);
    const date = dateOfOrder(resource);
    const moment = date === undefined ? undefined : Moment.at(date, timeZone, known);
    const skip = (reason: keyof typeof reasons) => skips.push(skipped(reason, { order, date }));
    if (resource.status === 'entered-in-error') skip('entered-in-error');
    else if (date === undefined || !moment) skip('undated-order');
    else if (moment.isLater(from) || (moment.spanOf(to)?.end ?? Infinity) < moment.span.start) skip('out-of-range');
    else if (resource.id !== undefined && seen.has(`${order} ${date}`)) skip('other-copy');
    else {
      seen.add(`${order} ${date}`);
      occasions.push({ order, date, resource, moment });
    }
  }
  return { occasions: occasions.sort((a, b) => a.moment.span.start - b.moment.span.start), skips };
}
