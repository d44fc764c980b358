import { readdirSync, readFileSync } from 'node:fs';
import { readXml } from '../../src/fhir/xml/read.js';
import { testData } from '../support/test-data.js';

/** The files under a folder of the test data, by their path from it. */
export const filesIn = (folder, ending) =>
  readdirSync(testData(folder), { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith(ending));

export const publishedText = (...path) => readFileSync(testData(...path), 'utf8').replace(/^\uFEFF/, '');

export function published(...path) {
  const text = publishedText(...path);
  return path.at(-1).endsWith('.xml') ? readXml(text) : JSON.parse(text);
}

export const example = (file) => published('spec/examples', file);

/** The resource that follows a page's header. One page lost the escaping of `<` in its attributes, which is put back. */
export function resourceInPage(page) {
  const text = publishedText('spec/pages', `${page}.txt`);
  const start = text.indexOf('<StructureDefinition xmlns');
  if (start < 0) return JSON.parse(text.slice(text.indexOf('{'), text.lastIndexOf('}') + 1));
  const escaped = (value) => value.replace(/&(?![#\w]+;)/g, '&amp;').replace(/["<]/g, (c) => `&#${c.charCodeAt(0)};`);
  const xml = text.slice(start, text.lastIndexOf('>') + 1);
  return readXml(xml.replace(/ value="(.*?)"\/>/gs, (_, value) => ` value="${escaped(value)}"/>`));
}
