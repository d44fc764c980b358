import { setTimeout as sleep } from 'node:timers/promises';
import { formatOf, readData } from '../fhir/format.js';
import { asObjects, asText, type Resource } from '../fhir/json.js';

export interface FetchSettings {
  allowFhirServer: string[];
  fhirServer?: string;
  fetchTimeoutMs: number;
}

export interface Tokens {
  /** Rejects only with a FetchFailure. */
  current(): Promise<string>;
  /** Present if a new one can be had in place of one that the server has refused. */
  refused?(token: string): void;
}

export interface Server {
  base: string;
  tokens?: Tokens;
}

export const allowedOrigins = ({ allowFhirServer, fhirServer }: FetchSettings) =>
  new Set(allowFhirServer.concat(fhirServer ?? []).map((url) => new URL(url).origin));

/** Its message is always ours. The network's own errors can quote a URL or a header, and with it a token. */
export class FetchFailure extends Error {
  constructor(
    message: string,
    /** Set if another try may succeed: how long the server asked us to wait. */
    readonly retryAfterMs?: number,
    /** The server may take a plainer request. `unsupported` if all that it says is that it does not know this one. */
    readonly refusal?: 'unsupported' | 'other',
  ) {
    super(message);
  }
}

const limits = { tries: 3, redirects: 3, requests: 300, atOnce: 12, megabytes: 32, firstPauseMs: 100 };

export const isTransient = (status: number) => [408, 429, 500, 502, 503, 504].includes(status);

const isRefusal = (status: number) => [400, 414, 422, 501].includes(status);

/** The issue types by which servers say that they do not know a parameter or its value. */
const unsupported = ['invalid', 'structure', 'required', 'value', 'not-supported', 'code-invalid', 'processing'];

export function retryAfterMs({ headers }: Response): number {
  const value = headers.get('retry-after') ?? '0';
  return (/^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now()) || 0;
}

/** One call's access to a FHIR server: one deadline, one allowance of requests and bytes, and only listed origins. */
export class Connection {
  /** With a slash at its end. */
  readonly base: string;
  readonly #tokens: Tokens | undefined;
  readonly #allowed: Set<string>;
  readonly #deadline: number;
  readonly #signal: AbortSignal;
  readonly #waiting: (() => void)[] = [];
  readonly #answers = new Map<string, Promise<Resource>>();
  #running = 0;
  #requests = 0;
  #bytes = 0;

  constructor(
    { base, tokens }: Server,
    private readonly settings: FetchSettings,
  ) {
    const { fetchTimeoutMs } = settings;
    this.base = base.endsWith('/') ? base : `${base}/`;
    this.#tokens = tokens;
    this.#allowed = allowedOrigins(settings);
    this.#deadline = performance.now() + fetchTimeoutMs;
    this.#signal = AbortSignal.timeout(fetchTimeoutMs);
  }

  /** Asks once for each URL, which may be relative to the base. Rejects only with a FetchFailure. */
  get(url: string): Promise<Resource> {
    let answer = this.#answers.get(url);
    if (!answer) this.#answers.set(url, (answer = this.#inTurn(url)));
    return answer;
  }

  /** Undefined if it cannot be had. */
  find(url: string): Promise<Resource | undefined> {
    return this.get(url).catch(() => undefined);
  }

  async #inTurn(url: string): Promise<Resource> {
    if (this.#running < limits.atOnce) this.#running++;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      return await this.#retrying(url);
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#running--;
    }
  }

  async #retrying(url: string): Promise<Resource> {
    for (let tried = 1; ; tried++) {
      try {
        return await this.#read(await this.#follow(url));
      } catch (error) {
        const failure = error instanceof FetchFailure ? error : this.#networkFailure();
        if (failure.retryAfterMs === undefined || tried === limits.tries) throw failure;
        const pause = Math.max(failure.retryAfterMs, limits.firstPauseMs * 2 ** (tried - 1));
        if (performance.now() + pause >= this.#deadline) throw failure;
        await sleep(pause);
      }
    }
  }

  #networkFailure(): FetchFailure {
    return this.#signal.aborted
      ? new FetchFailure(`the FHIR server did not answer within ${this.settings.fetchTimeoutMs} ms`)
      : new FetchFailure('the FHIR server could not be reached', 0);
  }

  #admit(url: string, from: string): URL {
    const target = URL.canParse(url, from) ? new URL(url, from) : undefined;
    if (!target || !/^https?:$/.test(target.protocol) || target.username || target.password)
      throw new FetchFailure('its address is not a plain http or https URL');
    if (!this.#allowed.has(target.origin))
      throw new FetchFailure(`${target.origin} is not a server that Cairn is allowed to ask (--allow-fhir-server)`);
    if (++this.#requests > limits.requests) throw new FetchFailure(`it takes more than ${limits.requests} requests`);
    return target;
  }

  async #follow(url: string): Promise<Response> {
    let target = this.#admit(url, this.base);
    for (let redirects = 0; redirects <= limits.redirects; redirects++) {
      const headers = new Headers({ accept: 'application/fhir+json, application/json+fhir, application/json;q=0.9' });
      // The token is for its own server alone, whatever else is allowed.
      const tokens = target.origin === new URL(this.base).origin ? this.#tokens : undefined;
      const token = await tokens?.current();
      if (token !== undefined) headers.set('authorization', `Bearer ${token}`);
      const response = await fetch(target, { headers, redirect: 'manual', signal: this.#signal });
      if (response.ok) return response;

      const { status } = response;
      if (isRefusal(status)) throw await this.#refusal(response);
      await response.body?.cancel();
      const location = status < 400 ? response.headers.get('location') : null;
      if (location === null) {
        const isRenewable = status === 401 && token !== undefined && tokens?.refused !== undefined;
        if (isRenewable) tokens.refused?.(token);
        const pause = isTransient(status) || isRenewable ? retryAfterMs(response) : undefined;
        throw new FetchFailure(`the FHIR server answered ${status}`, pause);
      }
      target = this.#admit(location, target.href);
    }
    throw new FetchFailure(`the FHIR server redirected more than ${limits.redirects} times`);
  }

  async #refusal(response: Response): Promise<FetchFailure> {
    const issues = asObjects((await this.#read(response).catch(() => undefined))?.issue);
    // A refusal that cannot be read says nothing of what the server supports.
    const isUnsupported = issues.length > 0 && issues.every(({ code }) => unsupported.includes(asText(code) ?? ''));
    return new FetchFailure(
      `the FHIR server answered ${response.status}`,
      undefined,
      isUnsupported ? 'unsupported' : 'other',
    );
  }

  async #read({ body }: Response): Promise<Resource> {
    const chunks: Uint8Array[] = [];
    for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
      this.#bytes += chunk.length;
      if (this.#bytes > limits.megabytes * 2 ** 20)
        throw new FetchFailure(`the FHIR server sent more than ${limits.megabytes} MB`);
      chunks.push(chunk);
    }
    const bytes = Buffer.concat(chunks);
    try {
      return readData({ bytes, format: formatOf(bytes.toString('utf8', 0, 100)) });
    } catch {
      throw new FetchFailure('the FHIR server answered with something that is not FHIR');
    }
  }
}
