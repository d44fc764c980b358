import type { Context as UpstreamContext } from 'cql-execution';

/** A value that is there, and that the logic could not use. */
export interface Doubt {
  message: string;
  remedy?: string;
  /** Of doubts with one key, only the first is told. The message is the key by default. */
  key?: unknown;
  /** What could not be used, where another test of it may do better. */
  subject?: object;
  /** What came out null. An author who tests that for null has the case in mind, and the doubt is withdrawn. */
  leftNull?: 'condition' | 'element';
  /** Asked when the doubt is about to be told. */
  isSettled?: () => boolean;
}

/** cql-execution's context, whose root hands values and nodes a way to add a warning or a doubt to their run. */
export interface Context extends UpstreamContext {
  rootContext(): UpstreamContext & { warn(message: string): void; doubt(doubt: Doubt): void };
}
