import express, { type Express } from 'express';
import { notFound } from '../fhir/outcome.js';
import { hooksPath, refusing, serve, type Route } from './endpoint.js';
import { answerErrors } from './errors.js';
import { consoleRoutes } from './routes/console.js';
import { fhirRoute } from './routes/fhir.js';
import { orderRoutes } from './routes/gao.js';
import { healthRoutes } from './routes/health.js';
import { hookCors, hookRoutes } from './routes/hooks.js';
import type { Services } from './services.js';
import { traceRequests } from './trace.js';

/** All that is served, but for the console's files. */
export const routes: Route[] = [fhirRoute, ...hookRoutes, ...orderRoutes, ...healthRoutes];

export function createApp(services: Services): Express {
  const app = express().disable('x-powered-by').disable('etag');
  app.use(traceRequests(services), async (request, response, next) => {
    // Stored resources hold users' text and XHTML, which a browser must never run.
    response.setHeader('X-Content-Type-Options', 'nosniff');
    response.setHeader('Content-Security-Policy', "default-src 'none'; sandbox");
    await services.gate.checkHost(request);
    next();
  });
  app.use(hooksPath, hookCors(services));

  for (const held of routes) {
    app.all(held.path, (request, response) =>
      serve(services, held.endpointFor(request), request, response.setHeader('Cache-Control', 'no-store')),
    );
  }
  app.use(consoleRoutes());
  app.use((request, response) => {
    const nothing = notFound(`There is nothing at ${request.path}. /fhir/metadata lists what there is.`);
    return serve(services, refusing(nothing), request, response);
  });
  return app.use(answerErrors(services.log));
}
