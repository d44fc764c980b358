import { messageOf } from '../../fhir/outcome.js';
import { bytesOf } from './file-bytes.js';
import type { Problem } from './report.js';

/** What a worker reads at one go: a whole document, or some lines. */
export interface Piece {
  file: string;
  bytes: Uint8Array;
  lines?: { first: number; separator: number };
}

const pieceBytes = 2 ** 19;
const [lineFeed, carriageReturn] = [0x0a, 0x0d];

/** The text outranks the name: some exports call their NDJSON .json, and some people their Bundles .ndjson. */
function separatorOf(file: string, start: Buffer): number | undefined {
  const text = start.toString('utf8').trimStart();
  const isLines = /\.(ndjson|jsonl)(\.gz)?$/i.test(file)
    ? !/^(<|[[{]\s*[\r\n]\s*["{](?!"))/.test(text)
    : /^\{[^\r\n]*\}[ \t]*[\r\n]\s*\{/.test(text);
  if (!isLines) return undefined;
  return start.includes(lineFeed) || !start.includes(carriageReturn) ? lineFeed : carriageReturn;
}

function countOf(byte: number, bytes: Buffer): number {
  let count = 0;
  for (let at = bytes.indexOf(byte); at >= 0; at = bytes.indexOf(byte, at + 1)) count += 1;
  return count;
}

/** Cuts a file of lines into pieces, so that it is never in memory whole. A fault ends it with a problem. */
export async function* piecesOf(file: string, onRead: (bytes: number) => void): AsyncGenerator<Piece | Problem> {
  let held: Buffer[] = [];
  let [size, first] = [0, 1];
  let form: { separator?: number } | undefined;
  const separatorOfFile = () => (form ??= { separator: separatorOf(file, Buffer.concat(held)) }).separator;
  const wholeLines = (separator: number): Piece => {
    const all = Buffer.concat(held);
    const bytes = all.subarray(0, all.lastIndexOf(separator) + 1);
    const lines = { first, separator };
    held = [all.subarray(bytes.length)];
    size = all.length - bytes.length;
    first += countOf(separator, bytes);
    return { file, bytes, lines };
  };

  try {
    for await (const chunk of bytesOf(file, onRead)) {
      held.push(chunk);
      size += chunk.length;
      const separator = size < pieceBytes ? undefined : separatorOfFile();
      if (separator !== undefined && chunk.includes(separator)) yield wholeLines(separator);
    }
    const separator = separatorOfFile();
    yield { file, bytes: Buffer.concat(held), lines: separator === undefined ? undefined : { first, separator } };
  } catch (error) {
    const separator = separatorOfFile();
    if (separator === undefined) yield { file, message: `It was not read: ${messageOf(error)}.` };
    else {
      yield wholeLines(separator);
      yield { file, line: first, message: `Nothing from here on was read: ${messageOf(error)}.` };
    }
  }
}
