import { readFileSync } from 'node:fs';
import path from 'node:path';
import { root } from './run.mjs';

const { dependencies } = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'));

/**
 * esbuild's options for code that Node runs. Whatever is not in `dependencies` is bundled. That includes Prisma's SQLite
 * adapter, which would otherwise bring its own driver, one with no cipher. It gets the one that suits the running Node.
 */
export function bundleOptions(entryPoints, outdir) {
  return {
    absWorkingDir: root,
    entryPoints,
    outdir,
    bundle: true,
    splitting: true,
    platform: 'node',
    format: 'esm',
    target: 'node20',
    // The CommonJS build of jsonc-parser hides its imports from a bundler.
    mainFields: ['module', 'main'],
    alias: { 'better-sqlite3': './lib/store/db/sqlite-driver.ts' },
    external: Object.keys(dependencies),
    // For the CommonJS packages among them.
    banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" },
    logLevel: 'warning',
  };
}

/** One build at a time. esbuild's own process is then ended, or it would keep its memory for as long as a server runs. */
export async function bundleOnce(options) {
  const { build, stop } = await import('esbuild');
  return build(options).finally(stop);
}

export const commandBundle = bundleOptions(
  {
    keyward: 'lib/doors/server/main.ts',
    'read-file-process': 'lib/doors/server/read-file-process.ts',
    'sqlite-checkpoint-thread': 'lib/store/db/sqlite-checkpoint-thread.ts',
  },
  'dist',
);
