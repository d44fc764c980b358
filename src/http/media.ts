import type { Request, Response } from 'express';
import type { Engine } from '../engine/engine.js';
import { dialectOfVersion, dialects, releaseOf, type Dialect } from '../fhir/dialect.js';
import { writeResource, type Format, type Payload, type Representation } from '../fhir/format.js';
import type { Resource } from '../fhir/json.js';
import { errorIssue, FhirError, type Refusal } from '../fhir/outcome.js';

/** The current media types, those of DSTU2, and the generic ones. */
const formats = new Map<string, Format>(
  (['json', 'xml'] as const).flatMap((format) =>
    [`application/fhir+${format}`, `application/${format}+fhir`, `application/${format}`, `text/${format}`].map(
      (type) => [type, format] as const,
    ),
  ),
);

interface MediaType {
  type: string;
  parameters: Map<string, string>;
}

function parseMediaType(text: string): MediaType {
  const [type = '', ...pairs] = text.split(';').map((part) => part.trim());
  const parameters = pairs.map((pair): [string, string] => {
    const [name = '', value = ''] = pair.split('=').map((side) => side.trim());
    return [name.toLowerCase(), value.replace(/^"|"$/g, '')];
  });
  return { type: type.toLowerCase(), parameters: new Map(parameters) };
}

const refuse = (refusal: Refusal, message: string) => new FhirError(refusal, [errorIssue('not-supported', message)]);

function dialectOf({ parameters }: MediaType, refusal: Refusal): Dialect | undefined {
  const version = parameters.get('fhirversion');
  const dialect = version === undefined ? undefined : dialectOfVersion(version);
  if (version === undefined || dialect) return dialect;
  throw refuse(
    refusal,
    `fhirVersion ${version} is not one of ${dialects.map((known) => releaseOf[known]).join(', ')}.`,
  );
}

export const contentTypeOf = (request: Request) => parseMediaType(request.get('content-type') ?? '');

export const bodyOf = ({ body }: Request): Buffer | undefined =>
  Buffer.isBuffer(body) && body.length > 0 ? body : undefined;

export const queryOf = ({ originalUrl }: Request) => new URLSearchParams(/\?(.*)/s.exec(originalUrl)?.[1]);

/** Undefined for an empty body. */
export function payloadOf({ request, engine }: { request: Request; engine: Engine }): Payload | undefined {
  const bytes = bodyOf(request);
  if (!bytes) return undefined;
  const media = contentTypeOf(request);
  const format = formats.get(media.type);
  if (!format) {
    const message = `Content-Type must be application/fhir+json or application/fhir+xml, not "${media.type}".`;
    throw refuse('unsupported-media', message);
  }
  const { maxNesting, maxResources } = engine.settings;
  const [charset, dialect] = [media.parameters.get('charset'), dialectOf(media, 'unsupported-media')];
  return { bytes, format, charset, dialect, limits: { maxNesting, maxResources } };
}

export type Negotiated = Representation & { mediaType: string };

/** Most wanted first. `_format` outranks Accept. */
export function acceptedTypes(request: Request): MediaType[] {
  // A query string turns the + of a media type into a space.
  const forced = queryOf(request)
    .get('_format')
    ?.replace(/(?<=\w) (?=\w)/, '+');
  const accepted = (request.get('accept') || '*/*').split(',').map(parseMediaType);
  if (forced) {
    const { type, parameters } = parseMediaType(/^(json|xml)$/i.test(forced) ? `application/fhir+${forced}` : forced);
    return [{ type, parameters: new Map([...(accepted[0]?.parameters ?? []), ...parameters]) }];
  }
  const quality = ({ parameters }: MediaType) => Number(parameters.get('q') ?? 1);
  const rank = (media: MediaType) => quality(media) - (media.type.endsWith('*') ? 0.0001 : 0);
  return accepted.filter((media) => quality(media) > 0).sort((a, b) => rank(b) - rank(a));
}

/** A caller who does not say is answered in the format of the request. */
export function negotiate(request: Request): Negotiated {
  const media = acceptedTypes(request).find(({ type }) => formats.has(type) || ['*/*', 'application/*'].includes(type));
  if (!media)
    throw refuse('not-acceptable', 'Accept or _format must allow application/fhir+json or application/fhir+xml.');
  const sent = contentTypeOf(request).type;
  const format = formats.get(media.type) ?? formats.get(sent) ?? 'json';
  const named = formats.has(media.type) ? media.type : sent;
  const mediaType = formats.has(media.type) || named.endsWith('+fhir') ? named : `application/fhir+${format}`;
  return {
    format,
    mediaType,
    dialect: dialectOf(media, 'not-acceptable'),
    pretty: queryOf(request).get('_pretty') === 'true',
  };
}

/** The value of one preference in the Prefer header, such as `strict` for `handling`. */
export function preferenceOf(request: Request, name: string): string | undefined {
  return parseMediaType(`;${(request.get('prefer') ?? '').replaceAll(',', ';')}`).parameters.get(name);
}

export function send(response: Response, as: Negotiated, status: number, content: Resource | string): void {
  const body = typeof content === 'string' ? content : writeResource(content, as);
  response.status(status).type(`${as.mediaType}; charset=utf-8`).send(body);
}
