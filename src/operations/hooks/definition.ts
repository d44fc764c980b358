import type { Module } from '../../knowledge/module.js';

/** A module is a CDS service if it names a hook among its triggers. */
export const hooksOf = ({ triggers }: Module): string[] => [
  ...new Set(triggers.flatMap(({ type, name }) => (type === 'named-event' && name !== undefined ? name : []))),
];

/** The services that consult every active module, each with its hook. */
export const jointServices = new Map(
  ['order-sign', 'order-select', 'patient-view'].map((hook) => [`cairn-${hook}`, hook]),
);

/** Those of the CDS Hooks library, with the two that 1.0 had for orders. A site may have others. */
export const standardHooks = `patient-view order-select order-sign order-dispatch appointment-book encounter-start
  encounter-discharge allergyintolerance-create medication-refill problem-list-item-create medication-prescribe
  order-review`.split(/\s+/);
