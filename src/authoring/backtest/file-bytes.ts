import iconv from 'iconv-lite';
import { createReadStream } from 'node:fs';
import { finished } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { markedEncoding } from '../../fhir/text.js';

type Chunks = AsyncIterable<Buffer>;

/** A file's text as bytes in which a line break is one byte. Throws at a fault, after giving all that came before it. */
export function bytesOf(path: string, onRead: (bytes: number) => void): Chunks {
  async function* fromDisk() {
    for await (const chunk of createReadStream(path) as Chunks) {
      onRead(chunk.length);
      yield chunk;
    }
  }
  const unpacked = byFirstChunk(fromDisk(), ([a, b], all) => (a === 0x1f && b === 0x8b ? gunzipped(all) : all));
  return byFirstChunk(unpacked, (first, all) => {
    const encoding = markedEncoding(first);
    return encoding === undefined || encoding === 'utf-8' ? all : asUtf8(all, encoding);
  });
}

async function* byFirstChunk(source: AsyncGenerator<Buffer>, choose: (first: Buffer, all: Chunks) => Chunks) {
  const first = await source.next();
  if (first.done) return;
  const { value } = first;
  async function* all() {
    yield value;
    yield* source;
  }
  yield* choose(value, all());
}

/** A piped stream drops what it has buffered when it fails, so how much of a cut file was read would be chance. */
async function* gunzipped(source: Chunks) {
  const gunzip = createGunzip({ chunkSize: 2 ** 16 });
  const unpacked: Buffer[] = [];
  gunzip.on('data', (chunk: Buffer) => unpacked.push(chunk));
  let resume = () => {};
  // A write that fails is never called back.
  const ended = finished(gunzip).catch(() => resume());
  for await (const chunk of source) {
    await new Promise<void>((resolve) => {
      resume = resolve;
      gunzip.write(chunk, () => resolve());
    });
    yield* unpacked.splice(0);
    if (gunzip.errored) break;
  }
  gunzip.end();
  await ended;
  yield* unpacked;
  if (gunzip.errored) throw new Error(`the gzip is cut short or damaged (${gunzip.errored.message})`);
}

async function* asUtf8(source: Chunks, encoding: string) {
  if (!iconv.encodingExists(encoding)) throw new Error('its encoding is unknown');
  const decoder = iconv.getDecoder(encoding);
  // The encoder holds back half of a surrogate pair until the next chunk.
  const encoder = iconv.getEncoder('utf-8');
  for await (const chunk of source) yield encoder.write(decoder.write(chunk));
  yield encoder.write(decoder.end() ?? '');
}
