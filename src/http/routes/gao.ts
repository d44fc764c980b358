import type { Request } from 'express';
import { readResource } from '../../fhir/format.js';
import { asObjects } from '../../fhir/json.js';
import { unreadable } from '../../fhir/outcome.js';
import { route, type Route } from '../endpoint.js';
import { negotiate, payloadOf, send } from '../media.js';
import type { Services } from '../services.js';

const tokenOf = (request: Request) => String(request.params.token);

const behindLink = {
  access: 'anyone',
  checkSecret: ({ orders }: Services, request: Request) => orders.link(tokenOf(request)),
} as const;

/** What GAO needs outside /fhir: the public keys, and the conversation behind a `questionaireURI`. */
export const orderRoutes: Route[] = [
  route('/.well-known/jwks.json', {
    GET: { access: 'anyone', handle: async ({ orders }, response) => response.json(await orders.keys.published()) },
  }),
  route('/question-links/:token', {
    GET: {
      ...behindLink,
      async handle({ orders, request }, response) {
        const { request: sent, questions, expires } = await orders.link(tokenOf(request));
        const parameter = [
          ...asObjects(sent.parameter).filter(({ name }) => name === 'order'),
          ...questions.map((resource) => ({ name: 'questions', resource })),
          { name: 'expires', valueInstant: expires },
        ];
        send(response, negotiate(request), 200, { resourceType: 'Parameters', parameter });
      },
    },
    POST: {
      ...behindLink,
      async handle(visit, response) {
        const { engine, orders, request, origin } = visit;
        const [payload, as] = [payloadOf(visit), negotiate(request)];
        const answers = payload && readResource(payload);
        if (answers?.resourceType !== 'QuestionnaireResponse') throw unreadable('Expected a QuestionnaireResponse.');
        send(response, as, 200, await orders.answer(tokenOf(request), answers, engine.call(undefined, as), origin));
      },
    },
  }),
];
