import { randomBytes } from 'node:crypto';
import type { Call } from '../../engine/call.js';
import type { Engine } from '../../engine/engine.js';
import { liveModules } from '../../engine/live-modules.js';
import { jobFile } from '../../engine/pool.js';
import type { Payload } from '../../fhir/format.js';
import type { Resource } from '../../fhir/json.js';
import { notFound } from '../../fhir/outcome.js';
import { Arguments } from '../../fhir/parameters.js';
import { hashOfSecret } from '../../knowledge/hash.js';
import type { Module } from '../../knowledge/module.js';
import type { QuestionLink } from '../../store/question-links.js';
import { argumentsOf, clockOf } from '../arguments.js';
import { orderVerifyOperation } from './definition.js';
import type orderJob from './job.js';
import type { KeyRing } from './keys.js';
import { verify, writeVerification } from './verify.js';

const orderFile = jobFile<typeof orderJob>('./job.js', import.meta.url);

const linkLifetimeMs = 24 * 3600 * 1000;

const suits = ({ parameters }: Module) => parameters.some(({ use, type }) => use === 'in' && type === 'Order');

/** Guideline Appropriate Ordering: evaluates, signs and verifies orders, and holds the conversations about them. */
export class OrderService {
  constructor(
    private readonly engine: Engine,
    readonly keys: KeyRing,
  ) {}

  /** `origin` is the server's URL, for the link to the questions. Resolves once every module's decision is stored. */
  async evaluate(call: Call, origin: string): Promise<string> {
    const { engine } = this;
    const { questionLinks } = engine.store;
    const programs = (await liveModules(engine, call.receivedAt, suits)).answering.map(({ program }) => program);
    const token = randomBytes(32).toString('base64url');
    const inputs = { ...call, key: await this.keys.current(), questionsUrl: `${origin}/questions/${token}` };
    const run = (earlierAnswers: Resource[]) => engine.pool.run(orderFile, { ...inputs, earlierAnswers }, programs);

    let evaluated = await run([]);
    const earlier = evaluated.asked ? await questionLinks.answersFor(evaluated.asked.orderDigest) : [];
    if (earlier.length > 0) evaluated = await run(earlier);
    if (evaluated.asked) {
      const expires = new Date(Date.now() + linkLifetimeMs).toISOString();
      await questionLinks.create({ tokenHash: hashOfSecret(token), expires, ...evaluated.asked });
    }
    const input = { ...inputs, earlierAnswers: earlier };
    await engine.conclude({ job: orderFile.url, input, suits, decisions: evaluated.decisions }, programs);
    return evaluated.body;
  }

  async verify(call: Call): Promise<Resource> {
    const given = new Arguments(argumentsOf(call), orderVerifyOperation);
    return writeVerification(await verify(given, await this.keys.published(), clockOf(call, given).now));
  }

  async link(token: string): Promise<QuestionLink> {
    const link = await this.engine.store.questionLinks.read(hashOfSecret(token));
    if (!link) throw notFound('This link is unknown or has expired. Send the order again for a new one.');
    return link;
  }

  /** Evaluates the link's order with these answers, and keeps them for when the ordering system sends it again. */
  async answer(token: string, answers: Resource, call: Call, origin: string): Promise<string> {
    const { request, tokenHash } = await this.link(token);
    const parameter = [request.parameter ?? [], { name: 'answers', resource: answers }].flat();
    const payload: Payload = { bytes: Buffer.from(JSON.stringify({ ...request, parameter })), format: 'json' };
    const body = await this.evaluate({ ...call, payload }, origin);
    await this.engine.store.questionLinks.answer(tokenHash, answers);
    return body;
  }
}
