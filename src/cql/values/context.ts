import type { Context as UpstreamContext } from 'cql-execution';

/** `incomplete` says that some data could not be used, which a clinician is then told. */
export type WarningCode = 'processing' | 'incomplete';

/** cql-execution's context, whose root hands values and nodes a way to add a warning to their run. */
export interface Context extends UpstreamContext {
  rootContext(): UpstreamContext & { warn(message: string, code?: WarningCode): void };
}
