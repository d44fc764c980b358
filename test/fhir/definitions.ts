import { CodeSet } from '../../src/fhir/code-set.js';

/** `valueSets` maps a URL to its codes in the system of `concept`; `others` maps a reference to its resource. */
export function definitionsOf(profiles, { valueSets = {}, others = {} } = {}) {
  const valueSet = (url) => {
    const members = valueSets[url];
    if (!members) throw new Error(`The value set ${url} is not loaded.`);
    if (members instanceof CodeSet) return members;
    return new CodeSet(
      url,
      members.map((code) => ({ system: 'http://example.org/codes', code })),
    );
  };
  return {
    profile: (url) => profiles.find((profile) => profile.url === url),
    terminology: { valueSet, codeSystem: valueSet },
    resolve: (reference) => others[reference],
  };
}

export const errorsIn = (issues) => issues.filter(({ severity }) => severity === 'error').map(({ element }) => element);

export const uncheckedIn = (issues) =>
  issues
    .filter(({ severity, code }) => severity === 'information' && code === 'not-supported')
    .map(({ message }) => message)
    .join('\n');
