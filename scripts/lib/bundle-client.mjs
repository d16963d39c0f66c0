// The two files that a program's host starts: the package's command, and the one that the server hands out.
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { bundleOnce } from './bundle.mjs';
import { licenceOf, packagesOf } from './licences.mjs';
import { root } from './run.mjs';

const { version } = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'));

/** A script that gets Node's own modules from `require`, and the packages that are in it. */
async function bundle(entry, globalName) {
  const { outputFiles, metafile } = await bundleOnce({
    absWorkingDir: root,
    entryPoints: [entry],
    globalName,
    write: false,
    bundle: true,
    minify: true,
    platform: 'node',
    format: 'iife',
    target: 'node20',
    legalComments: 'none',
    metafile: true,
    logLevel: 'warning',
  });
  return { code: outputFiles[0].text, packages: packagesOf(Object.keys(Object.values(metafile.outputs)[0].inputs)) };
}

/**
 * With no `import` or `export`, the file is both a module and a script, so it runs under any name. The bundler copies
 * each property of a module that it is given, and an empty heir of the module spares it that.
 */
function writeCommand(file, quick, otherwise, packages) {
  const text = `#!/usr/bin/env node
// Keyward ${version}, under the MIT licence. The licences of the packages in this file are at its end.
'use strict';
if (!process.getBuiltinModule || !URL.parse) {
  console.error('keyward needs Node 20.19 or later, and this is ' + process.version + '.');
  process.exit(1);
}
((require) => {
${quick.code}
if (!quick.runQuickly()) ${otherwise};
})((name) => Object.create(process.getBuiltinModule(name)));
${packages.map(licenceOf).join('')}`;
  writeFileSync(path.join(root, file), text, { mode: 0o755 });
}

export async function bundleClient() {
  const quick = await bundle('lib/doors/cli/run/run-quickly.ts', 'quick');
  const all = await bundle('lib/doors/cli/one-file.ts');
  writeCommand('dist/keyward.cjs', quick, "import('./keyward.js')", quick.packages);
  // The other commands lie in a comment, which Node passes over far sooner than code that `run` would never call.
  const text = `String(() => {\n//${JSON.stringify(`'use strict';${all.code}`)}\n}).split('\\n')[1].slice(2)`;
  const rest = `require('node:vm').compileFunction(JSON.parse(${text}), ['require'])(process.getBuiltinModule)`;
  writeCommand('dist/keyward.mjs', quick, rest, all.packages);
}
