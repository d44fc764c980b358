import { outlineOf } from '../../cql/elm/outline.js';
import { tokenize } from '../../cql/tokens.js';
import type { Artifact } from '../artifact.js';
import type { Built } from '../compile/builder.js';
import { looseLibrary } from '../includes.js';

export const inlineName = 'Expression';
export const inlineDefinition = 'return';

export const quoted = (quote: '"' | "'", text: string) =>
  quote + text.replace(/[\\"']/g, '\\$&').replace(/[\r\n]/g, (end) => (end === '\n' ? '\\n' : '\\r')) + quote;

const versioned = (version: string | undefined) => (version === undefined ? '' : ` version ${quoted("'", version)}`);

/**
 * The library that runs an inline expression, with all else on its first line. The expression can name what its
 * libraries declare as `Library."Name"`, and their definitions and parameters also by name alone.
 */
export function inlineLibrary(text: string, libraries: Built[]): Artifact {
  const included = libraries.flatMap(({ parts: [own], compiled }) => {
    const { name, version, models = [] } = own?.text.header ?? {};
    return name === undefined || name === 'FHIRHelpers' ? [] : { name, version, models, compiled };
  });
  const fhirVersion = included.flatMap(({ models }) => models).find(({ name }) => name === 'FHIR')?.version ?? '4.0.1';
  const words = new Set([...tokenize(text)].flatMap((token) => (token.kind === 'string' ? [] : token.text)));
  const aliases = new Map<string, string>();
  for (const { name: library, compiled } of included.toReversed()) {
    const { definition, parameter } = outlineOf(compiled).declared;
    for (const { name, accessLevel } of [...definition.values(), ...parameter.values()]) {
      if (words.has(name) && name !== 'Patient' && accessLevel !== 'Private') aliases.set(name, library);
    }
  }
  const preamble = [
    `library ${inlineName} using FHIR${versioned(fhirVersion)} include FHIRHelpers${versioned(fhirVersion)}`,
    ...included.map(({ name, version }) => `include ${quoted('"', name)}${versioned(version)}`),
    'context Patient',
    ...[...aliases].map(([name, from]) => `define ${quoted('"', name)}: ${quoted('"', from)}.${quoted('"', name)}`),
    `define "${inlineDefinition}":`,
  ];
  return looseLibrary(inlineName, `${preamble.join(' ')}\n${text}`);
}
