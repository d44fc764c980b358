import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '../../fhir/outcome.js';
import { isPassedOver } from '../../knowledge/content/files.js';
import type { Problem } from './report.js';

export interface InputFile {
  path: string;
  size: number;
}

export interface Listing {
  files: InputFile[];
  /** Those whose names say that they are not FHIR. */
  others: string[];
  problems: Problem[];
}

const dataName = /\.(json|xml|ndjson|jsonl)(\.gz)?$/i;

/** Each file once, however many paths or links lead to it. One that is named outright is read whatever it is called. */
export async function listInput(paths: string[]): Promise<Listing> {
  const listing: Listing = { files: [], others: [], problems: [] };
  const seen = new Set<string>();
  const visit = async (path: string, isNamed: boolean): Promise<void> => {
    try {
      const [status, real] = await Promise.all([stat(path), realpath(path)]);
      if (seen.has(real)) return;
      if (!status.isDirectory() && !isNamed && !(status.isFile() && dataName.test(path)))
        return void listing.others.push(path);
      seen.add(real);
      if (!status.isDirectory()) return void listing.files.push({ path, size: status.size });
      for (const name of (await readdir(path)).sort()) if (!isPassedOver(name)) await visit(join(path, name), false);
    } catch (error) {
      if (isNamed) throw new Error(`Cannot read ${path}: ${messageOf(error)}`, { cause: error });
      listing.problems.push({ file: path, message: `It cannot be read: ${messageOf(error)}` });
    }
  };
  for (const path of paths) await visit(path, true);
  return listing;
}
