import { dialects, type Dialect } from '../dialect.js';
import { asObjects, asText, compact, type JsonObject } from '../json.js';
import { liftedTypes } from '../lift/lift.js';
import { hasResourceType, isResourceType, shapeOf } from '../model/shapes.js';
import { january2016, may2016, september2016 } from './drafts.js';
import { r5 } from './r5.js';
import { stu3 } from './stu3.js';
import type { Wording } from './wording.js';

export const wordings: Record<Dialect, Wording> = {
  '1.0.2': january2016,
  '1.2.0': january2016,
  '1.4.0': may2016,
  '1.6.0': september2016,
  STU3: stu3,
  R4: { resources: {}, parts: {} },
  R5: r5,
};

/** Whether it is a resource type of other versions only. */
export const isForeignType = (type: string, dialect: Dialect) =>
  !hasResourceType(dialect, type) && isResourceType(type);

/** From STU3 on. Cairn's models of the versions before it lack some of their types, and so cannot rule one out. */
export const isSettled = (dialect: Dialect) => dialects.indexOf(dialect) >= dialects.indexOf('STU3');

/** The types that stand for one in a dialect: itself if the dialect has it, two for an Order, or none. */
export function typesIn(dialect: Dialect, type: string): string[] {
  if (!isForeignType(type, dialect)) return [type];
  return liftedTypes(type)
    .map((lifted) => wordings[dialect].resources[lifted]?.becomes ?? lifted)
    .filter((candidate) => hasResourceType(dialect, candidate));
}

const declaredAs = (valueCode: string) => [{ url: 'urn:cairn:extension:declared-type', valueCode }];

/** A ParameterDefinition has room for one type, so where the dialect has no single counterpart it is any resource. */
export function parameterIn(dialect: Dialect, parameter: JsonObject): JsonObject {
  const own = asText(parameter.type) ?? '';
  if (!isForeignType(own, dialect)) return parameter;
  const [only = 'Resource', another] = typesIn(dialect, own);
  const type = another === undefined ? only : 'Resource';
  return compact({ extension: declaredAs(own), ...parameter, type, profile: undefined });
}

/** A DataRequirement in the dialect's own types. It leaves out what it cannot say of them, and so asks for more. */
export function requirementsIn(dialect: Dialect, requirement: JsonObject): JsonObject[] {
  const own = asText(requirement.type) ?? '';
  if (!isForeignType(own, dialect)) return [requirement];
  const types = typesIn(dialect, own);
  const extension = declaredAs(own);
  if (types.length === 0) return [{ extension, type: 'Resource' }];
  return types.map((type) => {
    const fields = [...(shapeOf(dialect, type)?.fields.values() ?? [])];
    const applies = ({ path }: JsonObject) => fields.some(({ name, choice }) => path === name || path === choice);
    const [codeFilter, dateFilter] = [requirement.codeFilter, requirement.dateFilter].map((filters) =>
      asObjects(filters).filter(applies),
    );
    return compact({ extension, type, codeFilter, dateFilter });
  });
}
