// The two files that a program's host starts: the package's command, and the one that the server hands out.
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { bundleOnce } from './bundle.mjs';
import { licenceOf, packagesOf } from './licences.mjs';
import { root } from './run.mjs';

const { version } = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'));

/**
 * With no `import` or `export` statement, the file is both a module and a script, so it runs under any name. The bundler
 * copies each property of a module that it is given, and an empty heir of the module spares it that.
 */
async function writeCommand(file, rest, external = []) {
  // `run` stands before every start of a program, so it does not wait for the other commands to load.
  const contents = `import { runProgram } from './lib/doors/cli/program.ts';
import { addRunCommand } from './lib/doors/cli/run/run-command.ts';
if (process.argv[2] === 'run') runProgram(addRunCommand);
else import('${rest}');`;
  const { outputFiles, metafile } = await bundleOnce({
    absWorkingDir: root,
    stdin: { contents, resolveDir: root },
    external,
    // Its build as modules, of which the unused parts can be left out. Node reads all of the file at each start.
    alias: { yaml: './node_modules/yaml/browser/index.js' },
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
  const packages = packagesOf(Object.keys(Object.values(metafile.outputs)[0].inputs));
  const text = `#!/usr/bin/env node
// Keyward ${version}, under the MIT licence. The licences of the packages in this file are at its end.
'use strict';
if (!process.getBuiltinModule || !URL.parse) {
  console.error('keyward needs Node 20.19 or later, and this is ' + process.version + '.');
  process.exit(1);
}
(function (require) {
${outputFiles[0].text}
})((name) => Object.create(process.getBuiltinModule(name)));
${packages.map(licenceOf).join('')}`;
  writeFileSync(path.join(root, file), text, { mode: 0o755 });
}

export async function bundleClient() {
  await writeCommand('dist/keyward.cjs', './keyward.js', ['./keyward.js']);
  await writeCommand('dist/keyward.mjs', './lib/doors/cli/one-file.ts');
}
