import { randomUUID } from 'node:crypto';
import { findSubject } from '../../chart/subject.js';
import type { Call } from '../../engine/call.js';
import { job, modulesAmong } from '../../engine/job.js';
import { Chart } from '../../fhir/chart.js';
import { writeResource } from '../../fhir/format.js';
import { compact, type JsonObject, type Resource } from '../../fhir/json.js';
import { Arguments, type Argument } from '../../fhir/parameters.js';
import type { GuidanceRequest } from '../../guidance/guidance.js';
import type { Module } from '../../knowledge/module.js';
import { decide } from '../../records/decide.js';
import type { Decision } from '../../store/decisions.js';
import { version } from '../../version.js';
import { argumentsOf, dataOf } from '../arguments.js';
import { writeAssessment } from './assessment.js';
import { digestOf } from './canonical.js';
import { orderEvaluateOperation } from './definition.js';
import type { SigningKey } from './keys.js';
import { opinionOf, type Opinion } from './opinion.js';
import { checkOrder, itemsOf, practitionerOf, referenceTo } from './order.js';
import { sign, type SignedAs } from './signature.js';
import { notesOf, validityOf, verdictOf } from './verdict.js';

export type OrderCall = Call & {
  key: SigningKey;
  /** Where the questions can be answered, should there be any. */
  questionsUrl: string;
  /** Answers given there, on an earlier visit. */
  earlierAnswers: Resource[];
};

export interface OrderEvaluated {
  body: string;
  decisions: Decision[];
  /** Present when there are questions. `orderDigest` is the same whenever this very order is sent. */
  asked?: { orderDigest: string; request: Resource; questions: Resource[] };
}

const device: Resource = {
  resourceType: 'Device',
  id: 'cairn',
  type: {
    coding: [{ system: 'http://ncimeta.nci.nih.gov', code: 'C1961478' }],
    text: 'Clinical decision support system',
  },
  model: 'Cairn',
  version,
};
const deviceReference = 'Device/cairn';

/** GAO's `Order/$evaluate`, from the request's bytes to the signed response's. */
export default job<OrderCall, OrderEvaluated>(async (call, programs, keep) => {
  const given = new Arguments(argumentsOf(call), orderEvaluateOperation);
  const [order] = given.resources('order').map(({ json }) => json) as [Resource];
  const data = dataOf(call, given, 'inputData');
  const bundled = new Chart(data.entries, { references: [] });
  const resolve = (reference: string) => bundled.resolve(reference);
  checkOrder(order, resolve);
  findSubject(data.entries, [order], undefined);
  const items = itemsOf(order, resolve);

  const now = call.receivedAt;
  const earlier = call.earlierAnswers.map((json): Argument => ({
    name: 'answers',
    path: 'answers',
    kind: 'resource',
    type: json.resourceType,
    json,
  }));
  const opinions: Opinion[] = [];
  const decisions: Decision[] = [];
  for (const program of modulesAmong(programs)) {
    const { module } = program;
    const parameters = argumentsFor(module, [...earlier, ...given.all]);
    const request: GuidanceRequest = { now, clockIsOurs: true, parameters, context: [], data, strict: false };
    const { guidance, decision } = await decide(program, request, { keep, amongOthers: true });
    decisions.push(decision);
    opinions.push(opinionOf(module, guidance, decision.id, order, now));
  }

  const verdict = verdictOf(opinions, items, now);
  const issuance = () => ({ id: randomUUID(), device: deviceReference, practitioner: practitionerOf(order) });
  const unsigned: [SignedAs, Resource][] = [
    [
      'result',
      writeAssessment('result', verdict, { ...issuance(), subject: referenceTo(order), notes: notesOf(opinions) }),
    ],
    ...opinions
      .flatMap(({ alternatives }) => alternatives)
      .map(({ assessment, contained }): [SignedAs, Resource] => [
        'alternative',
        writeAssessment(
          'alternate',
          { ...assessment, period: validityOf([assessment], now) },
          { ...issuance(), contained, subject: { reference: `#${contained[0]?.id}` } },
        ),
      ]),
  ];
  const signer = { key: call.key, device: deviceReference, now };
  const signed = await Promise.all(
    unsigned.map(async ([role, basic]) => ({ role, ...(await sign(order, role, basic, signer)) })),
  );
  const questions = opinions.flatMap((opinion) => opinion.questions);

  const entry =
    (name: string) =>
    (resource: Resource): JsonObject => ({ name, resource });
  const entriesOf = (name: string) => given.resources(name).map(({ json }) => entry(name)(json));
  const parameter = [
    ...['order', 'answers'].flatMap(entriesOf),
    ...signed.map(({ role, signed: basic }) => entry(role)(basic)),
    ...signed.map(({ provenance }) => entry('provenance')(provenance)),
    entry('dss')(device),
    ...questions.map(entry('questions')),
    ...(questions.length > 0 ? [{ name: 'questionaireURI', valueUri: call.questionsUrl }] : []),
  ];
  const body = writeResource({ resourceType: 'Parameters', parameter }, { ...call.answerAs, dialect: '1.4.0' });
  if (questions.length === 0) return { body, decisions };
  const request = compact({
    resourceType: 'Parameters',
    parameter: ['order', 'coverage', 'answers', 'inputData'].flatMap(entriesOf),
  });
  return { body, decisions, asked: { orderDigest: digestOf(order), request, questions } };
});

/** A module gets the order, the answers and the coverage under whatever names it declares for their types. */
function argumentsFor({ parameters }: Module, given: Argument[]): Argument[] {
  return given.flatMap((argument) => {
    const rule =
      argument.name === 'inputData'
        ? undefined
        : parameters.find(({ use, type }) => use === 'in' && type === argument.type);
    return rule ? { ...argument, name: rule.name } : [];
  });
}
