import { readFile, stat } from 'node:fs/promises';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { isMap, isNode, isScalar, LineCounter, parseDocument, type Document } from 'yaml';
import type { z } from 'zod';
import { formatOf, parseJson } from '../fhir/format.js';
import { asList, asObject, asText, isObject, isResource, type Json, type Resource } from '../fhir/json.js';
import { fitOf } from '../fhir/model/fit.js';
import { describeIssue, messageOf } from '../fhir/outcome.js';
import { decodeText } from '../fhir/text.js';
import { readXml } from '../fhir/xml/read.js';
import { listFiles, type ContentFile } from '../knowledge/content/files.js';
import { caseFormat, type Case } from '../operations/release/cases/format.js';

/** A case, or why what stands in its place is not one. */
export type CaseEntry = { file: string; line?: number; name: string } & ({ case: Case } | { error: string });

const isCasesFolder = (path: string) => basename(path).toLowerCase() === 'cases';

function casesFolderOf(path: string): string | undefined {
  if (isCasesFolder(path)) return path;
  return dirname(path) === path ? undefined : casesFolderOf(dirname(path));
}

const isCaseFile = async (path: string) => /\.(ya?ml|json)$/i.test(path) && (await stat(path)).isFile();

/** Where the knowledge for these cases is: a path that names only cases stands for the folder around them. */
export async function contentRootOf(path: string): Promise<string> {
  if (await isCaseFile(path)) return join(isCasesFolder(resolve(path, '..')) ? join(path, '..') : path, '..');
  return isCasesFolder(resolve(path)) ? join(path, '..') : path;
}

/** The cases in a file that is named, in folders called `cases`, and in files called `*.cases.yaml` and the like. */
export async function findCases(paths: string[]): Promise<CaseEntry[]> {
  const files = new Map<string, ContentFile>();
  for (const root of paths) {
    const holdsCases = ({ path }: ContentFile) =>
      path === root ||
      /(^|\.)cases?\.\w+$/i.test(basename(path)) ||
      casesFolderOf(relative(resolve(root, '..'), path)) !== undefined;
    const isNamed = await isCaseFile(root);
    for (const file of await listFiles(root, { wanted: /\.(ya?ml|json)$/i }))
      if (file.path === root ? isNamed : holdsCases(file)) files.set(resolve(file.path), file);
  }
  const entries: CaseEntry[] = [];
  for (const file of files.values()) {
    try {
      entries.push(...(await readCases(file)));
    } catch (error) {
      entries.push({ file: file.path, name: basename(file.path), error: messageOf(error) });
    }
  }
  return entries;
}

/** JSON is YAML too, so one parser gives the lines of both. */
function parseYaml(source: string): { document: Document; json: Json; lineOf: (node: unknown) => number | undefined } {
  const lineCounter = new LineCounter();
  const document = parseDocument(source.replace(/\r\n?/g, '\n'), { lineCounter, merge: true });
  const [fault] = [...document.errors, ...document.warnings];
  if (source.trimStart().startsWith('```'))
    throw new Error('The file starts with a Markdown fence. Take the ``` lines out.');
  if (fault?.code === 'MULTIPLE_DOCS') throw new Error('The file holds several YAML documents. Make them one list.');
  if (fault) throw new Error(`The file is not well formed: ${fault.message.trimEnd()}`);
  const lineOf = (node: unknown) => (isNode(node) && node.range ? lineCounter.linePos(node.range[0]).line : undefined);
  return { document, json: document.toJS({ maxAliasCount: 10_000 }) as Json, lineOf };
}

async function readCases({ path: file, read }: ContentFile): Promise<CaseEntry[]> {
  const text = decodeText(await read());
  // Patient data may be kept among the cases.
  if (/\.json$/i.test(file) && isResource(parseJson(text))) return [];
  const { document, json, lineOf } = parseYaml(text);
  if (isResource(json)) return [];
  if (asList(json).length === 0) throw new Error('The file holds no case.');

  const entries: CaseEntry[] = [];
  for (const [index, held] of asList(json).entries()) {
    const nodeAt = (path: PropertyKey[]) => document.getIn(Array.isArray(json) ? [index, ...path] : path, true);
    const entry = { file, line: lineOf(nodeAt([])), name: asText(asObject(held)?.name) ?? `Case ${index + 1}` };
    const describe = (issue: z.core.$ZodIssue) => {
      const node = nodeAt(issue.path);
      const stray = issue.code === 'unrecognized_keys' ? issue.keys[0] : undefined;
      const key = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === stray)?.key : undefined;
      return `Line ${lineOf(key ?? node) ?? entry.line}: ${[...issue.path.slice(0, 1).map(() => issue.path.join('.')), issue.message].join(': ')}.`;
    };
    try {
      const parsed = caseFormat.safeParse(held);
      if (!parsed.success) throw new Error(parsed.error.issues.map(describe).join('\n'));
      entries.push({ ...entry, case: await withFiles(parsed.data, dirname(file)) });
    } catch (error) {
      entries.push({ ...entry, error: messageOf(error) });
    }
  }
  return entries;
}

async function withFiles({ data, parameters, ...rest }: z.infer<typeof caseFormat>, folder: string): Promise<Case> {
  const argument = async (value: Json): Promise<Json> => {
    if (Array.isArray(value)) return Promise.all(value.map(argument));
    if (isResource(value)) return wellShaped(value);
    const file = isObject(value) && Object.keys(value).length === 1 ? asText(value.file) : undefined;
    return file === undefined ? value : readData(folder, file);
  };
  const given = Object.entries(parameters).map(async ([name, value]) => [name, await argument(value)] as const);
  return {
    ...rest,
    parameters: Object.fromEntries(await Promise.all(given)),
    data: await Promise.all(
      data.map(async (held) => (typeof held === 'string' ? readData(folder, held) : wellShaped(held))),
    ),
  };
}

/** YAML reads `code: 0123` as a number, and logic reads a misspelt element as absent: a case could pass by either. */
function wellShaped(resource: Resource): Resource {
  const errors = fitOf(resource).issues.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) throw new Error(errors.map(describeIssue).join('\n'));
  return resource;
}

async function readData(folder: string, name: string): Promise<Resource> {
  try {
    const text = decodeText(await readFile(resolve(folder, name.replaceAll('\\', '/'))));
    const isYaml = /\.ya?ml$/i.test(name);
    const json = isYaml ? parseYaml(text).json : formatOf(text) === 'xml' ? readXml(text) : parseJson(text);
    if (!isResource(json)) throw new Error('It is not a FHIR resource: it has no "resourceType".');
    return isYaml ? wellShaped(json) : json;
  } catch (error) {
    throw new Error(`${name}: ${messageOf(error)}`, { cause: error });
  }
}
