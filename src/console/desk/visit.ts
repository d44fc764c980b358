import { createCell } from '../cell';
import { newId, referenceTo, type Resource } from '../fhir/json';
import { indicatorOrder } from '../parts/badges';
import type { Chart } from './chart';
import { changeChart, charts } from './open-charts';
import {
  callHook,
  evaluationsOf,
  type Card,
  type Change,
  type Evaluation,
  type Exchange,
  type Hook,
  type Service,
  type Suggestion,
} from './hook-call';

export interface Review {
  hook: Hook;
  /** The orders as they were checked. */
  orders: Resource[];
  exchanges: Exchange[];
  /** Why no service could be called. */
  error?: Error;
  /** The orders or the chart have changed since. */
  isStale?: boolean;
  /** The clinician has chosen to sign although something was not checked. */
  isWaived?: boolean;
}

/** The work on one patient's unsigned orders. */
export interface Visit {
  chartKey: string;
  orders: Resource[];
  answers: Resource[];
  review?: Review;
  isChecking?: boolean;
  /** The suggestions that were accepted, by uuid. */
  accepted: string[];
  /** The reasons given, by the key of the advice, so that checking again does not ask again. */
  overridden: ReadonlyMap<string, string>;
}

const visitOf = (chartKey: string): Visit => ({
  chartKey,
  orders: [],
  answers: [],
  accepted: [],
  overridden: new Map(),
});

export const visit = createCell(visitOf(charts.get()[0]?.key ?? ''));

const update = (change: Partial<Visit>) => visit.set({ ...visit.get(), ...change });

const currentChart = () => charts.get().find(({ key }) => key === visit.get().chartKey) as Chart;

export const openChart = (key: string) => visit.set(visitOf(key));

/** Answers are matched by question and not by order, so they must not carry over to other orders. */
export function setOrders(orders: Resource[]): void {
  update({ orders, answers: [], review: undefined });
}

export function setComplete(isComplete: boolean): void {
  changeChart(visit.get().chartKey, { isComplete });
  update({ review: undefined });
}

/** A change to something that is not there changes nothing. */
function changed(held: Resource[], changes: Change[]): Resource[] {
  return held.flatMap((old) => {
    const change = changes.findLast(
      ({ type, resource, resourceId }) =>
        type !== 'create' && (resourceId ?? (resource && referenceTo(resource))) === referenceTo(old),
    );
    return change?.type === 'delete' ? [] : (change?.resource ?? old);
  });
}

export async function check(hook: Hook, answer?: Resource): Promise<void> {
  update({ isChecking: true, answers: [...visit.get().answers, ...(answer ? [answer] : [])] });
  const { orders, answers } = visit.get();
  const result = await callHook(hook, currentChart(), orders, answers).then(
    (exchanges) => ({ exchanges }),
    (error: Error) => ({ exchanges: [], error }),
  );
  // Another patient has been opened meanwhile.
  if (visit.get().orders !== orders) return;
  const ratings = result.exchanges.flatMap(({ response }) => response?.systemActions ?? []);
  update({ isChecking: false, orders: changed(orders, ratings), review: { hook, orders, ...result } });
}

export function accept({ uuid, actions }: Suggestion): void {
  const { orders, accepted, review, chartKey } = visit.get();
  const created = actions.flatMap(({ type, resource }) =>
    type === 'create' && resource ? { ...resource, id: newId() } : [],
  );
  changeChart(chartKey, { entries: changed(currentChart().entries, actions) });
  update({
    orders: [...changed(orders, actions), ...created],
    accepted: [...accepted, uuid],
    review: review && { ...review, isStale: true },
  });
}

export function override({ key }: Advice, reason: string): void {
  update({ overridden: new Map(visit.get().overridden).set(key, reason) });
}

export function waive(): void {
  const { review } = visit.get();
  update({ review: review && { ...review, isWaived: true } });
}

/** Signed orders join the chart, where the next order's checks see them. */
export function fileOrders(): void {
  const { chartKey, orders } = visit.get();
  changeChart(chartKey, {
    entries: [...currentChart().entries, ...orders.map((order) => ({ ...order, status: 'active' }))],
  });
  openChart(chartKey);
}

/** A card, with where it came from. */
export interface Advice {
  key: string;
  card: Card;
  service: Service;
  evaluation?: Evaluation;
  order?: Resource;
  /** An evaluation's questions are asked once, on its first card. */
  questions: Resource[];
}

export const isNotice = ({ extension }: Card) => extension['urn:cairn:not-checked'] === true;

export const orderIn = ({ orders }: Review, evaluation: Evaluation | undefined) =>
  orders.find((order) => referenceTo(order) === evaluation?.order);

/** Gravest first. */
export function adviceOf(review: Review): Advice[] {
  const advice = review.exchanges.flatMap((exchange) => {
    const { service, response } = exchange;
    const decisionOf = ({ extension }: Card) => extension['urn:cairn:decision'];
    return (response?.cards ?? []).map((card, _, cards): Advice => {
      const evaluation = evaluationsOf(exchange).find(({ id }) => id === decisionOf(card));
      const isFirst = cards.find((other) => decisionOf(other) === decisionOf(card)) === card;
      return {
        key: JSON.stringify([service.id, evaluation?.order, card.summary, card.detail]),
        card,
        service,
        evaluation,
        order: orderIn(review, evaluation),
        questions: (isFirst && evaluation?.questions) || [],
      };
    });
  });
  return advice.sort((a, b) => indicatorOrder.indexOf(a.card.indicator) - indicatorOrder.indexOf(b.card.indicator));
}

export interface Standing {
  /** Cards that wait for the clinician. */
  open: number;
  /** Whether some service failed, or said that it left something unchecked. */
  hasGaps: boolean;
  isSigned: boolean;
}

export function standingOf({ review, overridden, accepted }: Visit): Standing {
  if (!review) return { open: 0, hasGaps: false, isSigned: false };
  const advice = adviceOf(review);
  const waits = ({ key, card, questions }: Advice) =>
    !isNotice(card) &&
    (card.indicator !== 'info' || card.suggestions !== undefined || questions.length > 0) &&
    !overridden.has(key) &&
    !card.suggestions?.some(({ uuid }) => accepted.includes(uuid));
  const open = advice.filter(waits).length;
  const hasGaps = [review, ...review.exchanges].some(({ error }) => error) || advice.some(({ card }) => isNotice(card));
  const isSettled = open === 0 && !review.isStale && (!hasGaps || review.isWaived === true);
  return { open, hasGaps, isSigned: review.hook === 'order-sign' && isSettled };
}
