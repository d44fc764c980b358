import { beforeAll, beforeEach } from 'vitest';
import { serveOnLoopback } from '../support/loopback.js';
import { bundle, patient } from '../support/resources.js';

/**
 * A FHIR server on loopback that has the made-up patient and nothing else. A test sets `routes` by path:
 * a resource, or a function of the response and the query that answers itself or returns a resource.
 */
export function mockFhirServer() {
  const mock = { origin: '', base: '', routes: {}, requests: [], asked: () => mock.requests.map(({ url }) => url) };
  const respond = async (request, response) => {
    const { pathname, searchParams, search } = new URL(request.url, mock.origin);
    const path = pathname.replace(/^\/[^/]+\//, '');
    mock.requests.push({ url: decodeURIComponent(path + search), authorization: request.headers.authorization });
    const usual = path === 'Patient/p1' ? patient : /^[A-Z]\w+$/.test(path) ? bundle('searchset', []) : status(404);
    const route = mock.routes[path] ?? usual;
    const answer = typeof route === 'function' ? await route(response, searchParams) : route;
    if (answer?.resourceType) response.setHeader('content-type', 'application/fhir+json').end(JSON.stringify(answer));
  };
  beforeAll(async () => {
    const { origin, close } = await serveOnLoopback(respond);
    Object.assign(mock, { origin, base: `${origin}/fhir` });
    return close;
  });
  beforeEach(() => void Object.assign(mock, { routes: {}, requests: [] }));
  return mock;
}

export const status =
  (code, headers = {}) =>
  (response) =>
    void response.writeHead(code, headers).end();

export const brokenConnection = (response) => void response.socket.resetAndDestroy();

export const pageOf = (resources, next?) =>
  bundle('searchset', resources, next && { link: [{ relation: 'next', url: next }] });
