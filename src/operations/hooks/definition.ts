import type { ActiveModule } from '../../knowledge/active-modules.js';
import type { Module } from '../../knowledge/module.js';

/** A module is a CDS service if it names a hook among its triggers. */
export const hooksOf = ({ triggers }: Module): string[] => [
  ...new Set(triggers.flatMap(({ type, name }) => (type === 'named-event' && name !== undefined ? name : []))),
];

export const isService = ({ module }: ActiveModule) => hooksOf(module).length > 0;
