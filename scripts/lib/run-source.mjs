import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { bundleOnce, bundleOptions } from './bundle.mjs';
import { root } from './run.mjs';

/** Bundles TypeScript files that use lib/, and returns the path of each result by its name. */
export async function bundleSources(folder, entryPoints) {
  const outdir = path.join(root, 'node_modules/.cache/keyward', folder);
  await bundleOnce(bundleOptions(entryPoints, outdir));
  return Object.fromEntries(Object.keys(entryPoints).map((name) => [name, path.join(outdir, `${name}.js`)]));
}

export async function importSource(file) {
  const { main } = await bundleSources(path.parse(file).name, { main: file });
  return import(pathToFileURL(main).href);
}
