import cors from 'cors';
import type { RequestHandler } from 'express';
import { callService } from '../../operations/hooks/call.js';
import { discover } from '../../operations/hooks/discovery-call.js';
import { recordFeedback } from '../../operations/hooks/feedback-call.js';
import { asCsv, statistics } from '../../records/statistics.js';
import { hooksPath, route, type Route } from '../endpoint.js';
import { payloadOf, queryOf } from '../media.js';
import type { Services } from '../services.js';

/** Goes before credentials are checked: a preflight has none, and a page has to be able to read a refusal. */
export function hookCors({ gate }: Services): RequestHandler {
  const allowedHeaders = ['Authorization', 'Content-Type'];
  return cors({ origin: gate.corsOrigins, methods: ['GET', 'POST'], allowedHeaders, maxAge: 600 });
}

const asJson = { format: 'json' } as const;

/** CDS Hooks, and the statistics of what became of its cards. */
export const hookRoutes: Route[] = [
  route(hooksPath, {
    GET: {
      access: ['caller'],
      handle: async ({ engine }, response) =>
        response.json(await discover(engine, engine.call(undefined, asJson).receivedAt)),
    },
  }),
  route(`${hooksPath}/:id`, {
    POST: {
      access: ['caller'],
      async handle(visit, response) {
        const { engine, request, origin } = visit;
        const call = engine.call(payloadOf(visit), asJson);
        const { status, body } = await callService(engine, String(request.params.id), call, origin);
        response.status(status).type('json').send(body);
      },
    },
  }),
  route(`${hooksPath}/:id/feedback`, {
    POST: {
      access: ['caller'],
      async handle(visit, response) {
        await recordFeedback(visit.engine, String(visit.request.params.id), payloadOf(visit));
        response.json({});
      },
    },
  }),
  route('/statistics', {
    GET: {
      // An action with no identifier is counted under its title, which may quote the chart.
      access: ['auditor'],
      async handle({ engine: { store, catalog }, request, actor }, response) {
        const query = queryOf(request);
        const all = await statistics(store.cards, catalog, query);
        await store.audit.note(actor, [{ action: 'read', entity: 'statistics' }]);
        const format = query.get('_format') ?? request.accepts('json', 'csv');
        if (format === 'csv' || format === 'text/csv')
          response.attachment('statistics.csv').send(asCsv(all, query.get('table') ?? undefined));
        else response.json(all);
      },
    },
  }),
];
