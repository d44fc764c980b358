import { warningIssue, type Issue } from './outcome.js';

/** What could not be used, wherever that was found: in the data, the terminology or the logic. */
export type Doubt = { remedy?: string } & (
  | {
      about: 'kind';
      /** The resource type of which Cairn may not have all. */
      type: string;
      /** A clause, such as "the FHIR server answered 403". */
      why: string;
    }
  | {
      about: 'content';
      /** Such as `Observation/12`, where the doubt is about one. */
      resource?: string;
      /** A sentence. */
      why: string;
    }
);

export function issueOfDoubt(doubt: Doubt): Issue {
  const what = doubt.about === 'kind' ? `${doubt.type} is not known in full: ${doubt.why}.` : doubt.why;
  return warningIssue('incomplete', [what, doubt.remedy].filter(Boolean).join(' '));
}
