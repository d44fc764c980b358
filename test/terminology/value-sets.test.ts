import { beforeAll, expect, test } from 'vitest';
import { diagnostics, parameters, system, valueSetOf } from '../support/resources.js';
import { sharedServer } from '../support/server.js';

const server = sharedServer();
const url = (id) => `http://example.org/ValueSet/${id}`;
const all = ['animal', 'dog', 'puppy', 'cat', 'kitten', 'plant'];

beforeAll(async () => {
  const concept = [
    { code: 'animal', concept: [{ code: 'dog', concept: [{ code: 'puppy' }] }, { code: 'cat' }] },
    { code: 'kitten', property: [{ code: 'parent', valueCode: 'cat' }] },
    { code: 'plant' },
  ];
  await server.store({
    resourceType: 'CodeSystem',
    id: 'life',
    url: system,
    status: 'draft',
    content: 'complete',
    concept,
  });
  await server.store(valueSetOf('pets', ['dog', 'cat']));
});

async function membersOf(reference) {
  const codes = all.map((code) => `'${code}'`).join(', ');
  const members = `({ ${codes} }) C where Code { code: C, system: '${system}' } in V`;
  await server.storeCql('members', `library Members valueset V: '${reference}' define X: Combine(${members}, ' ')`);
  const { status, body } = await server.post('Library/members/$evaluate', parameters());
  return status === 200
    ? [body.parameter[0].valueString, diagnostics(body.parameter[1]?.resource)]
    : [status, diagnostics(body)];
}

const isA = (value, op = 'is-a') => ({ system, filter: [{ property: 'concept', op, value }] });

test.each([
  ['listed codes', { include: [{ system, concept: [{ code: 'plant' }] }] }, 'plant'],
  ['a whole system', { include: [{ system }] }, all.join(' ')],
  ['is-a, by nesting and by property', { include: [isA('animal')] }, 'animal dog puppy cat kitten'],
  ['descendent-of', { include: [isA('dog', 'descendent-of')] }, 'puppy'],
  ['is-not-a', { include: [isA('animal', 'is-not-a')] }, 'plant'],
  ['an exclusion', { include: [isA('animal')], exclude: [isA('cat')] }, 'animal dog puppy'],
  [
    'another value set',
    { include: [{ valueSet: [url('pets')] }, { system, concept: [{ code: 'plant' }] }] },
    'dog cat plant',
  ],
  ['an intersection', { include: [{ ...isA('dog'), valueSet: [url('pets')] }] }, 'dog'],
  ['an import', { import: [url('pets')] }, 'dog cat'],
])('compose with %s', async (_, compose, members) => {
  await server.store(valueSetOf('composed', undefined, { compose }));
  expect(await membersOf(url('composed'))).toEqual([members, '']);
});

test('an expansion is used, nested entries too, and a short one is a warning that names it', async () => {
  const contains = [
    { display: 'A heading', contains: [{ system, code: 'cat' }] },
    { system, code: 'plant' },
  ];
  await server.store(valueSetOf('expanded', ['dog'], { expansion: { timestamp: '2020-01-01', total: 2, contains } }));
  expect(await membersOf(url('expanded'))).toEqual(['cat plant', '']);
  await server.store(valueSetOf('expanded', ['dog'], { expansion: { timestamp: '2020-01-01', total: 9, contains } }));
  expect(await membersOf(url('expanded'))).toEqual([
    'cat plant',
    expect.stringContaining(`${url('expanded')} holds only 2 of its 9`),
  ]);
});

test.each(['1.2.3.4', 'urn:oid:1.2.3.4', 'https://cts.nlm.nih.gov/fhir/ValueSet/1.2.3.4'])(
  'by OID, as %s',
  async (reference) => {
    await server.store(
      valueSetOf('by-oid', ['puppy'], { identifier: [{ system: 'urn:ietf:rfc:3986', value: 'urn:oid:1.2.3.4' }] }),
    );
    expect(await membersOf(reference)).toEqual(['puppy', '']);
  },
);

test.each([
  ['a missing value set', { include: [{ valueSet: [url('absent')] }] }, url('absent')],
  [
    'a missing code system',
    { include: [{ ...isA('x'), system: 'http://snomed.info/sct' }] },
    'http://snomed.info/sct is not loaded',
  ],
  ['an unknown code in a filter', { include: [isA('fungus')] }, 'fungus'],
  ['a filter that we cannot apply', { include: [isA('d.*', 'regex')] }, 'regex'],
  ['itself', { include: [{ valueSet: [url('unusable')] }] }, 'includes itself'],
])('a value set that rests on %s is an error, not empty', async (_, compose, cause) => {
  await server.store(valueSetOf('unusable', undefined, { compose }));
  expect(await membersOf(url('unusable'))).toEqual([422, expect.stringContaining(cause)]);
});

test('a missing value set is an error only when the logic needs it, and an upload mends that at once', async () => {
  await server.storeCql('lazy', `library Lazy valueset V: '${url('late')}' define X: 1`);
  expect((await server.post('Library/lazy/$evaluate', parameters())).status).toBe(200);
  expect(await membersOf(url('late'))).toEqual([422, expect.stringContaining(`${url('late')} is not loaded`)]);
  await server.store(valueSetOf('late', ['cat']));
  expect(await membersOf(url('late'))).toEqual(['cat', '']);
});
