import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { sharedServer } from '../support/server.js';
import { hasTestData, testData } from '../support/test-data.js';
import { modules } from './shipped.js';

const server = sharedServer();
const moduleNamed = (id) => modules.find((shipped) => shipped.id === id).module;
const pathOf = (module) => `DecisionSupportServiceModule/${module.id}/$evaluate`;

function requestOf(module, { now, parameters, data = [] }) {
  const entryOf = (name, value) => {
    if (value.resourceType) return { name, resource: value };
    const { type } = module.parameter.find((parameter) => parameter.name === name);
    return { name, [type === 'integer' ? 'valueInteger' : 'valueDecimal']: value };
  };
  const inputs = Object.entries(parameters).flatMap(([name, value]) => [value].flat().map((one) => entryOf(name, one)));
  return {
    resourceType: 'Parameters',
    parameter: [
      { name: 'evaluateAtDateTime', valueDateTime: now },
      { name: 'inputParameters', resource: { resourceType: 'Parameters', parameter: inputs } },
      ...data.map((resource) => ({ name: 'inputData', resource })),
    ],
  };
}

/** A GuidanceResponse in short, beside the resources that those were read from. */
function readResponse(module, { status, text, body }) {
  expect(status, text).toBe(200);
  const contained = (reference, from = body) => from.contained?.find(({ id }) => `#${id}` === reference?.reference);
  const issues = contained(body.evaluationMessage?.[0])?.issue ?? [];
  expect(issues.filter(({ severity }) => severity === 'error')).toEqual([]);

  const outputs = contained(body.outputParameters).parameter;
  const output = (name) => outputs.filter((entry) => entry.name === name).map(({ resource }) => resource);
  const [result] = output('result');
  const actions = body.action ?? [];
  const questions = output('questions').flatMap(({ item }) => item);
  const alternatives = output('alternative').map((basic) => contained(basic.subject, basic));
  return {
    result,
    actions,
    questions,
    alternatives,
    says: actions.map(({ title, description }) => `${title} ${description}`).join(' '),
    summary: {
      status: body.status,
      outcome: result.code.coding[0].code,
      score: result.extension.find(({ url }) => url.endsWith('-score'))?.valueDecimal,
      actions: actions.map(({ actionIdentifier }) => actionIdentifier.value),
      questions: questions.map(({ linkId }) => linkId),
      alternatives: alternatives.map(({ code }) => code.coding[0].code),
    },
  };
}

const evaluate = async (module, inputs) =>
  readResponse(module, await server.post(pathOf(module), requestOf(module, inputs)));

const withParameters = (inputs, changes) => ({ ...inputs, parameters: { ...inputs.parameters, ...changes } });

function answerAll(questions, yes) {
  const answerTo = ({ type, answerOption }) =>
    ({ boolean: { valueBoolean: yes }, decimal: { valueDecimal: 40 }, choice: answerOption?.at(-1) })[type];
  const item = questions.map((question) => ({ linkId: question.linkId, answer: [answerTo(question)] }));
  return { resourceType: 'QuestionnaireResponse', status: 'completed', item };
}

describe.each(modules)('$id', ({ module, cases }) => {
  test('every verdict is worded in whole sentences that fit a card', async () => {
    for (const inputs of cases) {
      const { result, actions } = await evaluate(module, inputs);
      expect(result.code.text, inputs.title).toMatch(/\.$/);
      for (const { title, description } of actions) {
        expect(title).toMatch(/^.{10,138}[^.]\.$/);
        expect(description, title).toBeTruthy();
      }
    }
  });

  test.each([true, false])('answering %s to every question completes the evaluation', async (yes) => {
    for (const inputs of cases.filter(({ expect: expected }) => expected.questions)) {
      const { questions } = await evaluate(module, inputs);
      const answers = [...(inputs.parameters.answers ?? []), answerAll(questions, yes)];
      const { summary } = await evaluate(module, withParameters(inputs, { answers }));
      expect(summary.outcome, inputs.title).not.toBe('incomplete');
    }
  });
});

test('an alternative can be ordered and meets no objection', async () => {
  const offering = modules.flatMap(({ module, cases }) =>
    cases.filter(({ expect: expected }) => expected.alternatives).map((inputs) => ({ module, inputs })),
  );
  expect(offering.length).toBeGreaterThan(0);
  for (const { module, inputs } of offering) {
    const { subject, reasonCode } = inputs.parameters.order;
    const [order] = (await evaluate(module, inputs)).alternatives;
    expect(order, inputs.title).toMatchObject({ status: 'draft', intent: 'order', subject });
    expect(order.reasonCode).toEqual(reasonCode);
    expect((await evaluate(module, withParameters(inputs, { order }))).actions, inputs.title).toEqual([]);
  }
});

describe.runIf(hasTestData)('published requests', () => {
  const read = (path) => readFileSync(testData(path), 'utf8');
  const imaging = moduleNamed('imaging-appropriateness');
  const postXml = async (xml) => {
    const headers = { 'content-type': 'application/fhir+xml', accept: 'application/fhir+json' };
    return readResponse(imaging, await server.post(pathOf(imaging), xml, headers));
  };

  test("HL7's $evaluate example is read by its reason's display", async () => {
    const { summary, result } = await postXml(
      read('spec/examples/1.4.0/source/evaluate-operation-request-example.xml'),
    );
    expect(summary).toMatchObject({ outcome: 'outside', actions: ['headache-primary'] });
    expect(result.subject.reference).toContain('order1');
  });

  test("HL7's GAO head CT is outside, with MRI as the alternative", async () => {
    const inputs = read('spec/examples/1.4.0/gao-examples/example-gao-request-parameters-CT-head.xml');
    const { summary, result } = await postXml(`<Parameters xmlns="http://hl7.org/fhir">
      <parameter><name value="evaluateAtDateTime"/><valueDateTime value="2015-11-20T12:00:00Z"/></parameter>
      <parameter><name value="inputParameters"/><resource>${inputs.replace(/^[^]*?\?>/, '')}</resource></parameter>
    </Parameters>`);
    expect(summary).toMatchObject({ outcome: 'outside', score: 3, alternatives: ['30657-1'] });
    expect(result.extension.at(-1).valueIdentifier.value).toBe('9999999999');
  });

  test("Epic's two orders are within the adult limits, but the age is needed", async () => {
    const orders = JSON.parse(read('data/epic-order-select-2021.json')).context.draftOrders.entry.map(
      ({ resource }) => resource,
    );
    for (const [index, dose] of ['2600 mg of acetaminophen', '180 mg of codeine'].entries()) {
      const inputs = { now: '2021-09-15T14:00:00Z', parameters: { order: orders[index] }, data: [orders[1 - index]] };
      const { summary, says } = await evaluate(moduleNamed('medication-appropriateness'), inputs);
      expect(summary).toMatchObject({ outcome: 'incomplete', questions: ['patient-age'] });
      expect(says).toContain(dose);
    }
  });
});
