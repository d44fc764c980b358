import { errorIssue, messageOf, type Issue } from '../../fhir/outcome.js';
import { Libraries } from '../build.js';
import { checkAttributes } from '../elm/attributes.js';
import { parseElm, type Annotation, type Elm } from '../elm/elm.js';
import { outlineOf } from '../elm/outline.js';
import { readCqlHeader, readHeader } from '../header.js';
import type { Compilation, CompiledLibrary, Include, ModelReference, SourceLibrary } from '../library.js';
import { correctTranslation } from '../operators/translation.js';
import { isOverflow, translateWithCalls } from './fhirpath-calls.js';
import { interfaceOf } from './interface.js';
import { resolveModels } from './models.js';
import { sessionFor, type Session, type Unit } from './session.js';
import type { TranslatedInclude } from './translator.js';

const stumbled = 'The compiler failed on this CQL without saying why. Write the expression in another way.';

/**
 * Compiles CQL to ELM with signatures, result types and locators, or checks ELM that was compiled elsewhere.
 * Either way, whatever we could not evaluate is an error. `modelInfos` are the XML of the user's models.
 */
export function compile(library: SourceLibrary, modelInfos: readonly string[]): Compilation {
  try {
    const { compiled, issues } = unitOf(library, sessionFor(resolveModels(modelsNeeded(library), modelInfos)));
    return compiled ? { elm: compiled.elm, issues } : { issues };
  } catch (error) {
    const tooDeep = 'An expression or a type is nested too deeply for the compiler.';
    const message = isOverflow(error) ? tooDeep : error instanceof TypeError ? stumbled : messageOf(error);
    return { issues: [errorIssue('invalid', message)] };
  }
}

/** ELM runs without its model info, but CQL that includes it is compiled against the FHIR that it uses. */
function modelsNeeded(root: SourceLibrary): ModelReference[] {
  const closure = new Map([[root.key, root]]);
  for (const { includes } of closure.values()) for (const one of Object.values(includes)) closure.set(one.key, one);
  const libraries = [...closure.values()];
  if (libraries.every(({ language }) => language === 'elm')) return [];
  return libraries.flatMap(({ language, text }) =>
    readHeader(language, text).models.filter(({ name }) => language === 'cql' || name === 'FHIR'),
  );
}

type Included = [statement: Include, unit: Unit, compiled: CompiledLibrary];

const isError = ({ severity }: Issue) => severity === 'error';

function unitOf(library: SourceLibrary, session: Session): Unit {
  let unit = session.units.get(library.key);
  if (!unit) session.units.set(library.key, (unit = build(library, session)));
  return unit;
}

function build(library: SourceLibrary, session: Session): Unit {
  const header = readHeader(library.language, library.text);
  const included: Included[] = [];
  // A missing or broken include is reported alone: all other errors would follow from it.
  for (const include of header.includes) {
    const source = Object.hasOwn(library.includes, include.alias) ? library.includes[include.alias] : undefined;
    if (!source) return failed(`The included library ${include.name} was not found.`, include);
    const unit = unitOf(source, session);
    if (!unit.compiled) return { issues: unit.issues.filter(isError) };
    const twin = included.find(([{ name, version }]) => name === include.name && version === include.version);
    if (twin && twin[2].key !== source.key && library.language === 'cql') {
      return failed(`Two different libraries named ${include.name} are included. Give one a version.`, include);
    }
    included.push([include, unit, unit.compiled]);
  }

  const { elm, symbols, issues } =
    library.language === 'cql'
      ? translateWithCalls(library.text, (cql) => translate(cql, included, session))
      : { elm: library.text, symbols: undefined, issues: errorsInSupplied(library.text) };
  if (issues.some(isError)) return { issues };
  const includes = Object.fromEntries(included.map(([{ alias }, , compiled]) => [alias, compiled]));
  const compiled = { key: library.key, elm, includes };
  const { refusals } = new Libraries(outlineOf(compiled));
  return refusals.length > 0 ? { issues: [...refusals, ...issues] } : { compiled, symbols, issues };
}

function errorsInSupplied(text: string): Issue[] {
  const elm = parseElm(text);
  checkAttributes(elm);
  return issuesIn(elm).filter(isError);
}

const failed = (message: string, { position }: Include): Unit => ({
  issues: [{ ...errorIssue('not-found', message), position }],
});

function translate(text: string, included: Included[], session: Session) {
  const includes = included.map(([{ name, version }, unit, compiled]): TranslatedInclude => {
    if (unit.symbols === undefined) {
      const { cql, untyped } = interfaceOf(outlineOf(compiled));
      Object.assign(unit, { untyped, symbols: session.translator.translate(cql, []).symbols });
    }
    return { name, version, symbols: unit.symbols };
  });

  // Includes are already resolved, so namespaces are blanked out, which leaves every position as it was.
  const { header, namespaceSpans } = readCqlHeader(text);
  const blanked = namespaceSpans.map(
    ([from, to], at) => text.slice(namespaceSpans[at - 1]?.[1], from) + text.slice(from, to).replace(/[^\n]/g, ' '),
  );
  const plain = (blanked.join('') + text.slice(namespaceSpans.at(-1)?.[1])).replace(/^\uFEFF/, ' ');
  // The compiler lets only a named library have includes. The line that names it is then taken out again.
  const anonymous = header.name === undefined && includes.length > 0;
  const { elm: json, symbols } = session.translator.translate(
    anonymous ? `library Anonymous\n${plain}` : plain,
    includes,
  );
  const { library: elm } = JSON.parse(json, anonymous ? oneLineUp : undefined) as { library: Elm };
  if (header.name === undefined) elm.identifier = {};
  correctTranslation(elm, plain);
  // The compiler leaves out the version of a model of profiles, on which their meaning depends.
  for (const using of elm.usings?.def ?? []) {
    const value = header.models.find(({ name }) => name === using.localIdentifier)?.version;
    if (value !== undefined && using.version === undefined)
      using.annotation = [{ type: 'Annotation', t: [{ name: 'version', value }] }];
  }

  const issues = issuesIn(elm).map((issue) => withRemedy(issue, included));
  return { elm: JSON.stringify({ library: elm }, withoutEmptyNotes), symbols, issues };
}

function oneLineUp(key: string, value: unknown): unknown {
  if (key === 'locator' && typeof value === 'string')
    return value.replace(/\d+(?=:)/g, (line) => `${Number(line) - 1}`);
  return (key === 'startLine' || key === 'endLine') && typeof value === 'number' ? value - 1 : value;
}

/** The compiler writes these on every node, where they make up a third of the text. */
const withoutEmptyNotes = (key: string, value: unknown) =>
  key === 'localId' || ((key === 'annotation' || key === 'signature') && Array.isArray(value) && value.length === 0)
    ? undefined
    : value;

function withRemedy(issue: Issue, included: Included[]): Issue {
  if (issue.message === 'Could not resolve library name FHIRHelpers.') {
    const remedy =
      'FHIR values are converted by it: add `include FHIRHelpers`, and give it no other name with `called`.';
    return { ...issue, message: `${issue.message} ${remedy}` };
  }
  if (/^(Call to operator|Could not resolve call to operator) \w+.*choice</.test(issue.message))
    return { ...issue, message: `${issue.message} An operand is a choice of types: say which is meant, with \`as\`.` };
  for (const [{ name }, { untyped }] of included) {
    const missing =
      isError(issue) &&
      untyped?.find(
        (one) => issue.message.includes(`identifier ${one} `) || issue.message.includes(`operator ${one} `),
      );
    if (!missing) continue;
    const cause = `${name} came as ELM that does not give the type of "${missing}"`;
    return { ...issue, message: `${issue.message} ${cause}: supply its CQL, or ELM compiled with result types.` };
  }
  return issue;
}

/** What the compiler noted, each once: syntax errors, then other errors, then warnings. */
function issuesIn({ annotation = [], identifier }: Elm): Issue[] {
  const rank = ({ errorSeverity, errorType }: Annotation) =>
    errorSeverity !== 'error' ? 2 : errorType === 'syntax' ? 0 : 1;
  const issues = annotation
    .filter(({ errorSeverity }) => errorSeverity === 'error' || errorSeverity === 'warning')
    // The compiler stumbles over the remains of a statement that did not parse.
    .filter(({ errorType }) => errorType !== 'internal' || !annotation.some((other) => other.errorType === 'syntax'))
    .sort((a, b) => rank(a) - rank(b))
    .map(({ errorSeverity, errorType, message = 'The compiler gave no reason.', startLine, startChar = 1 }): Issue => {
      // The parser counts columns from 0, and the rest of the compiler from 1.
      const column = errorType === 'syntax' ? startChar + 1 : startChar;
      const position = startLine === undefined ? undefined : { library: identifier?.id, line: startLine, column };
      const said = /^Internal translator error|^Cannot read propert|is not a function$|Exception$|^null$/.test(message)
        ? stumbled
        : message;
      return { severity: errorSeverity === 'error' ? 'error' : 'warning', code: 'invalid', message: said, position };
    });
  return [...new Map(issues.map((issue) => [JSON.stringify(issue), issue])).values()];
}
