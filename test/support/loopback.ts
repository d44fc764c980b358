import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';

/**
 * A test's own server on a free loopback port. It never closes an idle connection: it shares the test's thread, and
 * after a long pause there an overdue timer would reset a connection on which the next request is already waiting.
 */
export async function serveOnLoopback(answer: RequestListener) {
  const server = createServer({ keepAliveTimeout: 0 }, answer);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    close: () => void server.close().closeAllConnections(),
  };
}
