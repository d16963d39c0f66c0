// The two files that a program's host starts: the package's command, and the one that the server hands out.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { root } from './run.mjs';

const { version } = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'));

/** A script that gets Node's own modules from `require`, and the packages that are in it. */
async function bundle(entry, globalName) {
  const { outputFiles, metafile } = await (
    await import('esbuild')
  ).build({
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
  const inputs = Object.keys(Object.values(metafile.outputs)[0].inputs);
  const packages = inputs.flatMap((input) => /node_modules\/((@[^/]+\/)?[^/]+)/.exec(input)?.[1] ?? []);
  return { code: outputFiles[0].text, packages };
}

/** In ASCII, since one other character would double the memory that the whole file is read into. */
function licenceOf(name) {
  const folder = path.join(root, 'node_modules', name);
  const text = readFileSync(
    path.join(
      folder,
      readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry)),
    ),
    'utf8',
  );
  return `/* ${name}\n\n${text
    .trim()
    .replace(/[\u2018\u2019]/g, "'")
    .replace(/[\u201c\u201d]/g, '"')
    .replaceAll('\u00a9', '(c)')}\n*/\n`;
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
${[...new Set(packages)].sort().map(licenceOf).join('')}`;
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
