import type { Resource } from '../../fhir/json.js';
import type { Guidance } from '../../guidance/guidance.js';
import type { Module } from '../../knowledge/module.js';
import type { Decided } from '../../records/decide.js';
import type { Issuer } from './cards/cards.js';

/** One evaluation within a call. */
export interface Check extends Decided {
  module: Module;
  order?: Resource;
}

export const hasFailed = ({ guidance: { status } }: Check) => status === 'failure' || status === 'data-required';

export const causesOf = ({ messages }: Guidance) =>
  messages.filter(({ severity, code }) => severity === 'error' || code === 'required');

export const issuerOf = ({ module, order, decision }: Check, origin: string): Issuer => ({
  module,
  order,
  origin,
  decision: decision.id,
});
