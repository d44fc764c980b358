import type { Dialect } from '../dialect.js';
import { isObject, type Json, type JsonObject } from '../json.js';
import { convert } from '../lift/convert.js';
import { closestShape } from '../model/fit.js';
import { shapeOf } from '../model/shapes.js';
import { unprocessable } from '../outcome.js';
import { wordings } from './types.js';

/** What to write for a type that a version lacks: the one that it specialises. */
const plainer = new Map(
  Object.entries({ Uri: 'Canonical Url Uuid', Quantity: 'Age Count Distance Duration' }).flatMap(([base, types]) =>
    types.split(' ').map((type) => [type, base] as const),
  ),
);

/** The `value[x]` of an extension or a parameter, which may be of any version's datatype, in the dialect's. */
export function withValueIn(dialect: Dialect, holder: JsonObject, path: string): JsonObject {
  const fields = shapeOf(dialect, 'Extension')?.fields;
  const entries = Object.entries(holder).map(([key, value]): [string, Json | undefined] => {
    const [, stem, written] = /^(_?value)([A-Z]\w*)$/.exec(key) ?? [];
    if (written === undefined || value === undefined) return [key, value];
    const type = fields?.has(`value${written}`) ? written : (plainer.get(written) ?? written);
    if (!fields?.has(`value${type}`) && !shapeOf(dialect, type))
      throw unprocessable(`There is no type ${type} in that version.`, `${path}.${key}`);
    const fits =
      stem !== 'value' || !isObject(value) || closestShape('datatype', type, value, dialect)?.edition === dialect;
    const target = { edition: dialect, moves: wordings[dialect].parts };
    return [`${stem}${type}`, fits ? value : convert(target, type, value, `${path}.${key}`)];
  });
  return Object.fromEntries(entries);
}

/** With every extension's value in the dialect, however deep it lies. */
export function withExtensionsIn<T extends JsonObject>(dialect: Dialect, object: T, path: string): T {
  const inner = (name: string, value: Json): Json => {
    if (Array.isArray(value)) return value.map((item) => inner(name, item));
    if (!isObject(value)) return value;
    const at = `${path}.${name}`;
    return withExtensionsIn(dialect, name === 'extension' ? withValueIn(dialect, value, at) : value, at);
  };
  return Object.fromEntries(Object.entries(object).map(([name, value]) => [name, value && inner(name, value)])) as T;
}
