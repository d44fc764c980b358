/** The tables as the last migration leaves them. Times are ISO 8601 in UTC; JSON is text. */
export interface Schema {
  /** Every version of every knowledge resource, only ever appended to. */
  revision: {
    sequence: number;
    type: string;
    id: string;
    version: number;
    written: string;
    /** Null marks a deletion. */
    resource: string | null;
    /** The hash of the resource from a content folder that this revision replaced, if it replaced one. */
    overrides: string | null;
    /** Who last changed more than its status. */
    author: string | null;
  };
  /** On what terms a resource is published. A row stands until one with a higher sequence follows. */
  release: {
    /** Of the last revision when it was written. */
    sequence: number;
    path: string;
    /** The rest of a `Release`, as JSON. */
    terms: string;
  };
  /** What a migration has left for the next server to finish. */
  pending_upgrade: {
    name: string;
  };
  /** The drafts that run unseen beside live calls, or did. */
  shadow: {
    module: string;
    started: string;
    stopped: string | null;
    /** How many calls it had no time for. */
    skipped: number;
  };
  shadow_run: {
    module: string;
    /** The key of the draft's program, so that an edit starts the counts again. */
    program: string;
    call: string;
    /** A live decision of the same call, with which it is erased. */
    decision: string;
    written: string;
    /** 0 if the call lacked data that the draft needs. */
    judged: number;
    /** How it differs from the live answer, as JSON. */
    effects: string;
    /** The draft's GuidanceResponses, as a JSON list. */
    responses: string;
  };
  /** A cache: any row can be made again from the libraries. */
  compilation: {
    key: string;
    written: string;
    elm: string | null;
    issues: string;
  };
  decision: {
    id: string;
    written: string;
    module: string;
    patient: string | null;
    status: string;
    response: string;
    snapshot: string;
    /** The names of its top-level actions, as a JSON list. */
    actions: string;
    inputs: string;
    duration_ms: number;
    /** Who asked for it with `respond-async`, and so may read it. */
    requester?: string | null;
  };
  pending_call: {
    decision: string;
    written: string;
    /** All of the call but its body, as JSON. */
    call: string;
    body: Buffer | null;
  };
  /** The knowledge that decisions rested on, kept after it is changed or deleted. */
  snapshot: {
    key: string;
    members: string;
  };
  snapshot_resource: {
    hash: string;
    resource: string;
  };
  card: {
    uuid: string;
    decision: string;
    /** As in `decision.actions`. */
    action: string;
    /** Labels by uuid, as JSON. */
    suggestions: string;
    /** Equal for the same words to the same user about the same patient. Only where overrides are remembered. */
    likeness?: string | null;
  };
  feedback: {
    card: string;
    /** Of the item as it was sent, so that sending it again stores nothing. */
    digest: string;
    outcome: 'accepted' | 'overridden';
    occurred: string;
    /** The accepted suggestions' uuids, as a JSON list. */
    accepted: string | null;
    reason_code: string | null;
    reason_display: string | null;
    comment: string | null;
  };
  signing_key: {
    kid: string;
    written: string;
    published: string;
    secret: string | null;
  };
  question_link: {
    token_hash: string;
    expires: string;
    order_digest: string;
    request: string;
    questions: string;
    answers: string | null;
    answered: string | null;
  };
  api_key: {
    name: string;
    /** SHA-256. A key is 256 random bits, so it needs no slow hash. */
    hash: string;
    /** Separated by spaces. */
    roles: string;
    written: string;
    revoked: string | null;
  };
  used_token: {
    digest: string;
    expires: string;
  };
  audit_event: {
    id: string;
    written: string;
    agent: string;
    /** A FHIR interaction, such as `read`, or an operation, such as `$explain`. */
    action: string;
    entity: string;
    request: string | null;
  };
}
