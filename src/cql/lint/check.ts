import type { IssueCode } from '../../fhir/outcome.js';
import type { FhirModel } from '../data/model.js';
import type { Place } from '../elm/origins.js';

export interface Finding {
  severity: 'error' | 'warning';
  code: IssueCode;
  message: string;
}

export interface Setting {
  model: FhirModel;
  /** All the expressions of the statement that is being checked. */
  statement: readonly Place[];
}

/** Judges one expression. Those below it have their own turn. */
export type Check = (place: Place, setting: Setting) => Finding[];
