import { Code, CodeSystem, Concept, CQLValueSet } from 'cql-execution';
import { isMember } from '../code-service.js';
import { toSystem } from '../values/model-value.js';
import type { Node, PropertyNode, Reference } from '../elm/elm.js';
import { find, type Outline } from '../elm/outline.js';
import { rewrite } from '../elm/rewrite.js';
import { evaluationOf } from '../evaluation.js';
import { child, constant, required, withOne, withTwo, type Corrections, type Site } from './corrected.js';
import { doubtOfMembers } from './unchecked-orders.js';

function codeSystem(library: Outline, reference: Reference | Node): CodeSystem {
  const { id, version, name } = required(find(library, 'codeSystem', reference), reference).target;
  return new CodeSystem(id, version, name);
}

function codeIn(library: Outline, system: Reference, code: unknown, display: unknown): Code {
  const { id, version } = codeSystem(library, system);
  return new Code(code as string, id, version, display as string | undefined);
}

function declaredCode(from: Outline, reference: Reference | Node): Code {
  const { library, target } = required(find(from, 'code', reference), reference);
  return codeIn(library, target.codeSystem, target.id, target.display);
}

const literalCode = (library: Outline, node: Node) =>
  codeIn(library, node.system as Reference, node.code, node.display);

const fixed =
  (make: (node: Node, library: Outline) => unknown) =>
  (node: Node, { library }: Site) =>
    constant(make(node, library));

function inCodeSystem(node: Node) {
  const codeSystem = node.codesystem ? { ...node.codesystem, type: 'CodeSystemRef' } : node.codesystemExpression;
  return withTwo([node.code ?? node.codes, codeSystem], (value, target, ctx) => {
    if (value === null) return false;
    return target === null ? null : isMember(toSystem(value), evaluationOf(ctx).codeService.membershipOf(target));
  });
}

/** In `C.code in "Set"`, the Coding that the string was read from. */
function codingOf(text: Node | undefined, { library, model }: Site) {
  const value = text && (rewrite(text, library, model) as PropertyNode);
  const code =
    value?.type === 'Property' && value.path === 'value' ? (value.source as PropertyNode | undefined) : undefined;
  if (code?.type !== 'Property' || code.path !== 'code') return undefined;
  return child(code.source ?? { type: 'AliasRef', name: code.scope });
}

function inValueSet(node: Node, site: Site) {
  const set = node.valueset ? { ...node.valueset, type: 'ValueSetRef', preserve: true } : node.valuesetExpression;
  const valueSet = child(set);
  const coding = codingOf(node.code as Node | undefined, site);
  return withOne(node.code ?? node.codes, async (value, ctx) => {
    if (value === null) return false;
    const target: unknown = await valueSet.execute(ctx);
    if (!(target instanceof CQLValueSet)) throw new Error('There is no value set to look in.');
    const { codeService, view } = evaluationOf(ctx);
    if (codeService.findValueSet(target.id, target.version).hasMatch(value)) return true;
    if (view.chart.orders.size > 0) doubtOfMembers(coding ? await coding.execute(ctx) : value, target, ctx);
    return false;
  });
}

export const terminology: Corrections = {
  CodeRef: fixed((node, library) => declaredCode(library, node)),
  Code: fixed((node, library) => literalCode(library, node)),
  ConceptRef: fixed((node, from) => {
    const { library, target } = required(find(from, 'concept', node), node);
    const codes = target.code.map((code) => declaredCode(library, code));
    return new Concept(codes, target.display);
  }),
  Concept: fixed((node, library) => {
    const codes = (node.code as Node[]).map((code) => literalCode(library, code));
    return new Concept(codes, node.display as string | undefined);
  }),
  InValueSet: inValueSet,
  AnyInValueSet: inValueSet,
  InCodeSystem: inCodeSystem,
  AnyInCodeSystem: inCodeSystem,
};
