// The rules of docs/architecture.md. `npm run lint` checks them, and imports of types count.

/** From the top. A folder may import only from later rows, and not from those beside it. */
const layers = [
  ['cli/', 'index[.]ts'],
  ['http/', 'authoring/'],
  ['operations/'],
  ['engine/'],
  ['ehr/', 'records/'],
  ['guidance/'],
  ['chart/'],
  ['knowledge/'],
  ['terminology/', 'cql/', 'store/'],
  ['fhir/'],
  ['version[.]ts'],
];

const within = (...paths) => `^src/(${paths.join('|')})`;

const rule = (name, from, to) => ({ name, severity: 'error', from, to });

const downwards = layers.flatMap((row, index) =>
  row.map((own) =>
    rule(
      'only-downwards',
      { path: within(own) },
      { path: '^src/', pathNot: within(own, ...layers.slice(index + 1).flat()) },
    ),
  ),
);

const [call, job] = ['call', 'job'].map((name) => within(`operations/.*[/-]${name}[.]ts$`));
const atRunTime = { dependencyTypesNot: ['type-only'] };

export default {
  forbidden: [
    rule('no-circle', {}, { circular: true }),
    // An import that is not followed would escape every other rule.
    rule('resolvable', {}, { couldNotResolve: true, path: '^[.]' }),
    ...downwards,
    rule('belongs-to-a-layer', { pathNot: within('console/', ...layers.flat()) }, {}),
    rule('console-speaks-only-http', { path: within('console/') }, { path: '^src/', pathNot: within('console/') }),
    rule('guidance-knows-no-store', { path: within('guidance/', 'chart/') }, { path: within('store/') }),
    rule(
      'values-stand-lowest',
      { path: within('cql/values/') },
      { path: within('cql/'), pathNot: within('cql/values/') },
    ),
    rule('data-needs-no-operator', { path: within('cql/data/') }, { path: within('cql/operators/') }),
    rule(
      'operations-share-only-definitions',
      { path: '^src/operations/([^/]+)/' },
      { path: '^src/operations/[^/]+/', pathNot: ['^src/operations/$1/', '/definition[.]ts$'] },
    ),
    rule('only-a-worker-loads-a-job', {}, { path: job, ...atRunTime }),
    rule(
      'only-a-call-uses-the-engine',
      { path: within('operations/'), pathNot: call },
      { path: [call, within('engine/(engine|pool|run-fetching)[.]ts')] },
    ),
  ],
  options: {
    tsPreCompilationDeps: true,
    exclude: '(^|/)node_modules/',
    enhancedResolveOptions: { extensions: ['.ts', '.tsx', '.js'] },
  },
};
