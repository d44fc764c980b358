import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { formatOf, readData } from '../fhir/format.js';
import type { Resource } from '../fhir/json.js';
import { messageOf } from '../fhir/outcome.js';
import { decodeText } from '../fhir/text.js';

/** A resource in JSON or XML, from a file or, for `-`, from standard input. */
export async function readInput(file: string): Promise<Resource> {
  try {
    const bytes = await (file === '-' ? buffer(process.stdin) : readFile(file));
    return readData({ bytes, format: formatOf(decodeText(bytes)) });
  } catch (error) {
    throw new Error(`${file}: ${messageOf(error)}`, { cause: error });
  }
}
