import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'yaml';

const root = new URL('../../', import.meta.url);
const read = (path) => readFileSync(new URL(path, root), 'utf8');
const list = (folder, ending = '') =>
  readdirSync(new URL(folder, root))
    .filter((name) => name.endsWith(ending))
    .map((name) => folder + name);

export const libraries = list('libraries/', '.cql').map(read);

export const valueSets = list('libraries/valuesets/', '.json').map((path) => JSON.parse(read(path)));

export const modules = list('modules/', '-appropriateness').map((folder) => {
  const module = JSON.parse(read(`${folder}/module.json`));
  return {
    id: module.id,
    module,
    library: module.extension[0].valueReference.reference,
    cases: list(`${folder}/cases/`, '.yaml').flatMap((path) =>
      parse(read(path)).map((one) => ({ ...one, title: `${path.split('/').at(-1)}: ${one.name}` })),
    ),
  };
});
