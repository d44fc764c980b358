import iconv from 'iconv-lite';
import { isAscii, isUtf8, transcode } from 'node:buffer';
import { unreadable } from './outcome.js';

/** What a file's first bytes say: a byte-order mark, or the zero bytes of ASCII in UTF-16. */
export function markedEncoding([a, b, c, d]: Buffer): string | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8';
  if (a === 0xff && b === 0xfe) return c === 0 && d === 0 ? 'utf-32le' : 'utf-16le';
  if (a === 0xfe && b === 0xff) return 'utf-16be';
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) return 'utf-32be';
  if (a && b === 0 && d === 0) return 'utf-16le';
  if (a === 0 && b && c === 0) return 'utf-16be';
  return undefined;
}

function declaredInXml(bytes: Buffer): string | undefined {
  return /^<\?xml[^>]*encoding=["']([\w-]+)["']/.exec(bytes.toString('latin1', 0, 200))?.[1];
}

/**
 * The one place where bytes become text. A byte-order mark outranks `charset`, which outranks an XML declaration.
 * Bytes that say nothing are UTF-8 if they can be, and otherwise Windows-1252 unless they show that they are not.
 */
export function decodeText(source: Uint8Array, charset?: string): string {
  const bytes = Buffer.from(source.buffer, source.byteOffset, source.byteLength);
  const marked = markedEncoding(bytes);
  if (marked === undefined && isAscii(bytes)) return bytes.toString('latin1');

  const encoding = marked ?? charset ?? (isUtf8(bytes) ? 'utf-8' : declaredInXml(bytes));
  if (encoding === undefined) return decodeUnmarked(bytes);
  if (/^utf-?8$/i.test(encoding)) {
    if (!isUtf8(bytes)) throw unreadable('The text is marked as UTF-8 but is not. Save it as UTF-8.');
    // One character outside ASCII makes V8's own decoding slower than parsing the JSON. This way is several times quicker.
    return transcode(bytes.subarray(marked ? 3 : 0), 'utf8', 'utf16le').toString('utf16le');
  }
  if (!iconv.encodingExists(encoding)) throw unreadable(`The encoding "${String(encoding)}" is unknown. Use UTF-8.`);
  return iconv.decode(bytes, encoding);
}

/** What shows that bytes which are not UTF-8 are not Windows-1252 either. */
const doubts: [RegExp, string][] = [
  [/[\xC2\xC3][\x80-\xBF]|\xE2\x80[\x80-\xBF]/, 'is in UTF-8, but other text is not: the encodings are mixed'],
  [
    /[\x81\x8D\x8F\x90\x9D]|[\xA1-\xFF]{4}|\xA8[\xA1-\xBF]/,
    'is in neither UTF-8 nor Windows-1252, and the text does not say what it is in',
  ],
];

function decodeUnmarked(bytes: Buffer): string {
  const raw = bytes.toString('latin1');
  for (const [sign, cause] of doubts) {
    const at = raw.search(sign);
    if (at >= 0) throw unreadable(`Line ${raw.slice(0, at).split('\n').length} ${cause}. Save it as UTF-8.`);
  }
  return iconv.decode(bytes, 'windows-1252');
}
