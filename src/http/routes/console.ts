import express, { Router, type RequestHandler, type Response } from 'express';
import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { errorIssue, FhirError } from '../../fhir/outcome.js';

const built = new URL('../../../dist/console/', import.meta.url);

/** The console routes these itself, in the browser. */
const pages = ['/', '/modules{/*rest}', '/libraries{/*rest}', '/decisions{/*rest}', '/questions/:token'];

/** Mantine and CodeMirror write style elements, which carry the nonce. No script does. */
const policyWith = (nonce: string) =>
  [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');

async function readPage(): Promise<string> {
  try {
    return await readFile(new URL('index.html', built), 'utf8');
  } catch {
    throw new FhirError('unavailable', [errorIssue('not-found', 'The console is not built. Run npm run build.')]);
  }
}

/** The build leaves a gzipped copy beside each script and style sheet. */
const preferGzip: RequestHandler = (request, response, next) => {
  response.vary('Accept-Encoding');
  if (/\.(js|css)$/.test(request.url) && request.acceptsEncodings('gzip')) request.url += '.gz';
  next();
};

function labelGzip(response: Response, path: string): void {
  if (path.endsWith('.gz')) response.type(extname(path.slice(0, -3))).set('Content-Encoding', 'gzip');
}

/** The console's files. They hold no data, so they need no credentials. */
export function consoleRoutes(): Router {
  const router = Router();
  const assets = fileURLToPath(new URL('assets', built));
  const files = express.static(assets, {
    immutable: true,
    maxAge: '1y',
    index: false,
    redirect: false,
    setHeaders: labelGzip,
  });
  router.use('/assets', preferGzip, files);
  router.get(pages, async (_, response) => {
    const page = await readPage();
    const nonce = randomBytes(16).toString('base64');
    response.set({
      'Content-Security-Policy': policyWith(nonce),
      'Cache-Control': 'no-store',
      // The address of a questions page is its secret.
      'Referrer-Policy': 'no-referrer',
    });
    response.type('html').send(page.replaceAll('STYLE_NONCE', nonce));
  });
  return router;
}
