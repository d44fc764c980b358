import { roles } from '../access/roles.js';
import { route, type Route } from '../endpoint.js';

/** For load balancers and monitoring. */
export const healthRoutes: Route[] = [
  route('/health/live', { GET: { access: 'anyone', handle: (_, response) => response.json({ status: 'live' }) } }),
  route('/health/ready', {
    GET: {
      access: 'anyone',
      async handle({ engine }, response) {
        await engine.store.ping();
        response.json({ status: 'ready' });
      },
    },
  }),
  route('/metrics', {
    GET: {
      access: roles,
      skipsQueue: true,
      async handle({ metrics }, response) {
        const { type, text } = await metrics.scrape();
        response.setHeader('Content-Type', type).end(text);
      },
    },
  }),
];
