/** From the top down. A folder may import from itself and from those after it. */
const LAYERS = [
  'app',
  'components',
  'lib/doors/server',
  'lib/doors',
  'lib/operations/custody',
  'lib/upgrades',
  'lib/operations',
  'lib/store',
  'lib/pure',
  'lib/base',
];

const anyOf = (folders) => `^(${folders.join('|')})/`;
const rule = (name, from, to) => ({ name, severity: 'error', from, to });
const notTypes = { dependencyTypesNot: ['type-only'] };

module.exports = {
  forbidden: [
    ...LAYERS.slice(1).map((layer, index) => {
      const above = anyOf(LAYERS.slice(0, index + 1));
      return rule('imports-point-down', { path: anyOf([layer]), pathNot: above }, { path: above });
    }),
    rule('every-folder-has-a-layer', { path: '^lib/', pathNot: anyOf(LAYERS) }, {}),
    rule('no-cycles', {}, { circular: true, viaOnly: notTypes }),
    rule('no-cycles-even-of-types', { path: '^lib/' }, { circular: true }),
    rule(
      'no-server-code-in-the-browser',
      { path: '^components/' },
      {
        path: '^lib/',
        pathNot:
          '^lib/(base/(errors|file-ending|links|decode|text|time)|pure/(access|due|formats/env-files|header-lines|presets|providers|sentence|schemas/limits)|doors/dashboard/actions/[\\w-]+)\\.ts$',
        ...notTypes,
      },
    ),
    rule('pure-does-no-io', { path: '^lib/pure/' }, { path: '^(node:)?(fs|net|http|child_process)|^lib/base/files' }),
    rule(
      'no-server-in-the-one-file',
      { path: '^lib/doors/cli/[^/]+\\.ts$|^lib/doors/cli/(run|scan)/' },
      { path: '^lib/doors/(?!cli/)|^lib/doors/cli/operator/|^lib/pure/schemas/(?!limits)', ...notTypes },
    ),
    rule('no-driver-in-the-dashboard', { path: '^app/' }, { path: '^lib/store/db/open-database', reachable: true }),
  ],
  options: {
    tsConfig: { fileName: 'tsconfig.json' },
    tsPreCompilationDeps: true,
    exclude: '\\.test\\.ts$|^lib/store/db/generated/',
    doNotFollow: 'node_modules',
  },
};
