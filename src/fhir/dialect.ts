/** The versions of FHIR that Cairn reads or writes, oldest first. */
export const dialects = ['1.0.2', '1.2.0', '1.4.0', '1.6.0', 'STU3', 'R4', 'R5'] as const;

export type Dialect = (typeof dialects)[number];

/** Each dialect's release number. A media type's `fhirVersion` gives its first two parts. */
export const releaseOf: Record<Dialect, string> = {
  '1.0.2': '1.0.2',
  '1.2.0': '1.2.0',
  '1.4.0': '1.4.0',
  '1.6.0': '1.6.0',
  STU3: '3.0.2',
  R4: '4.0.1',
  R5: '5.0.0',
};

const majorMinor = (release: string) => release.split('.', 2).join('.');

/** As a media type names it. */
export const versionOf = (dialect: Dialect) => majorMinor(releaseOf[dialect]);

/** The dialect of a version such as `1.4`, `3.0.1` or `4.0.0`. */
export function dialectOfVersion(version: string): Dialect | undefined {
  return dialects.find((dialect) => versionOf(dialect) === majorMinor(version));
}
