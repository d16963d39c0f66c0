/** From the top down. A folder may import from its own line and from those below it. */
const LAYERS = [
  ['app'],
  ['components'],
  ['lib/server'],
  ['lib/api', 'lib/cli'],
  ['lib/custody'],
  ['lib/overview', 'lib/backup'],
  ['lib/users', 'lib/review', 'lib/rotation'],
  ['lib/keys'],
  ['lib/secrets'],
  ['lib/store'],
  ['lib/audit'],
  ['lib/keyring'],
  ['lib/db', 'lib/config', 'lib/formats'],
  ['lib/crypto', 'lib/schemas'],
  ['lib/base'],
];

const anyOf = (folders) => `^(${folders.join('|')})/`;
const rule = (name, from, to) => ({ name, severity: 'error', from, to });
const notTypes = { dependencyTypesNot: ['type-only'] };

module.exports = {
  forbidden: [
    ...LAYERS.slice(1).map((layer, index) =>
      rule('imports-point-down', { path: anyOf(layer) }, { path: anyOf(LAYERS.slice(0, index + 1).flat()) }),
    ),
    rule('every-folder-has-a-layer', { path: '^lib/', pathNot: anyOf(LAYERS.flat()) }, {}),
    rule('no-cycles', {}, { circular: true, viaOnly: notTypes }),
    rule(
      'no-server-code-in-the-browser',
      { path: '^components/' },
      {
        path: '^lib/',
        pathNot: '^lib/(base/(errors|file-ending|text|time)|schemas/(limits|audit-actions))\\.ts$',
        ...notTypes,
      },
    ),
    rule(
      'crypto-does-no-io',
      { path: '^lib/crypto/' },
      { path: '^(node:)?(fs|net|http|child_process)|^lib/base/files' },
    ),
    rule('no-driver-in-the-dashboard', { path: '^app/' }, { path: '^lib/db/open-database', reachable: true }),
  ],
  options: {
    tsConfig: { fileName: 'tsconfig.json' },
    tsPreCompilationDeps: true,
    exclude: '\\.test\\.ts$|^lib/db/generated/',
    doNotFollow: 'node_modules',
  },
};
