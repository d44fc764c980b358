import type { Request } from 'express';
import type { Limits } from '../engine/limits.js';
import { errorIssue, FhirError } from '../fhir/outcome.js';
import { bodyOf } from './media.js';
import { declaredLength, hasUnreadBody, readBody } from './read-body.js';

const megabyte = 2 ** 20;

const busy = (what: string) =>
  new FhirError('unavailable', [errorIssue('throttled', `The server is busy: ${what}. Try again.`)]);

const tooLarge = (limit: number) =>
  new FhirError('too-large', [errorIssue('too-long', `The body is over the limit of ${limit} MB (--max-body-mb).`)]);

/** Bounds the work under way. What is over is refused at once, so that the rest stays quick and memory level. */
export class Admission {
  underWay = 0;
  bytes = 0;

  constructor(private readonly limits: Limits) {}

  /** The place is held until the work ends, even if the caller has hung up. */
  async admit(request: Request, work: () => Promise<unknown>): Promise<void> {
    const { maxQueue, maxQueueMb, maxBodyMb } = this.limits;
    if (this.underWay >= maxQueue) throw busy(`${maxQueue} requests are under way (--max-queue)`);
    let held = 0;
    /** Makes room for a body of this size, or says why not. */
    const hold = (bytes: number) => {
      if (bytes <= held) return undefined;
      const others = this.bytes - held;
      if (others > 0 && others + bytes > maxQueueMb * megabyte)
        return busy(`the requests under way would hold more than ${maxQueueMb} MB (--max-queue-mb)`);
      [this.bytes, held] = [others + bytes, bytes];
      return undefined;
    };

    this.underWay += 1;
    try {
      const refusal = hold(bodyOf(request)?.length ?? Math.min(declaredLength(request), maxBodyMb * megabyte));
      if (refusal) throw refusal;
      // Bodies stay bytes here: a request is parsed once, in the worker that evaluates it.
      if (hasUnreadBody(request))
        request.body = await readBody(request, (bytes) =>
          bytes > maxBodyMb * megabyte ? tooLarge(maxBodyMb) : hold(bytes),
        );
      await work();
    } finally {
      this.underWay -= 1;
      this.bytes -= held;
    }
  }
}
