const OURS = '^(activities|adapters|api|bench|cli|db|domain|runtime|scripts|sdk|test|web|workers|workflows)/';
const CONTRACTS = '^workflows/.*\\.contract\\.ts$';

/** What each folder may import, besides itself. docs/architecture.md gives the reasons. */
const LAYERS = {
  domain: [],
  adapters: ['domain'],
  db: ['domain', CONTRACTS],
  runtime: ['domain', 'db', 'adapters'],
  workflows: ['domain', 'activities'],
  activities: ['domain', 'db', 'adapters', CONTRACTS],
  api: ['domain', 'db', 'adapters', CONTRACTS],
  workers: ['domain', 'db', 'adapters', 'runtime', 'workflows', 'activities'],
  cli: ['domain', 'db', 'adapters', 'runtime', 'workflows', 'activities', 'workers', 'api'],
  bench: ['domain', 'db', 'adapters', 'runtime', 'workflows', 'activities', 'workers', 'api', 'cli'],
  web: ['api'],
  sdk: ['domain', '^api/client\\.ts$', CONTRACTS],
};

const rule = (name, from, to) => ({ name, severity: 'error', from, to });
const pattern = (folder) => (folder.startsWith('^') ? folder : `^${folder}/`);
const atRunTime = { dependencyTypesNot: ['type-only'] };

export default {
  forbidden: [
    ...Object.entries(LAYERS).map(([folder, allowed]) =>
      rule(`${folder}-layer`, { path: pattern(folder) }, { path: OURS, pathNot: [folder, ...allowed].map(pattern) }),
    ),
    rule('workflows-take-only-types-from-activities', { path: '^workflows/' }, { path: '^activities/', ...atRunTime }),
    rule(
      'web-takes-only-types-from-the-api',
      { path: '^web/' },
      { path: '^api/', pathNot: '^api/client\\.ts$', ...atRunTime },
    ),
    rule('the-client-runs-anywhere', { path: '^api/client\\.ts$' }, atRunTime),
    rule('contracts-stand-alone', { path: CONTRACTS }, { path: OURS, pathNot: ['^domain/', CONTRACTS] }),
    rule('no-node-in-the-sandbox', { path: '^(workflows|domain)/' }, { dependencyTypes: ['core'] }),
    rule('no-cycles', {}, { circular: true }),
    rule('no-catch-all-files', {}, { path: '/(utils?|helpers?|common|types)(\\.ts$|/)', pathNot: 'node_modules' }),
    rule('no-undeclared-packages', { pathNot: '^test/' }, { dependencyTypes: ['npm-no-pkg', 'npm-unknown'] }),
    rule('nothing-unresolved', {}, { couldNotResolve: true }),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '^(dist|\\.callboard)/' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'node', 'default'] },
  },
};
