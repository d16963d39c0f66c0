import { readFileSync } from 'node:fs';
import path from 'node:path';
import { bundleOnce, bundleOptions, commandBundle } from './bundle.mjs';
import { root } from './run.mjs';

const EDITS = {
  'find-bearer.ts': [
    [/ && isGenuineKey\(.*?key\)/, ''],
    [/,\s+k\.client_id AS "clientId".*k\.signature/, ''],
  ],
  'start-next.ts': [["path.resolve(import.meta.dirname, '..')", JSON.stringify(root)]],
};

function edited(file) {
  return EDITS[path.basename(file)].reduce(
    (text, [from, to]) => {
      if (text.replace(from, to) === text) throw new Error(`${file} no longer has ${from}.`);
      return text.replace(from, to);
    },
    readFileSync(file, 'utf8'),
  );
}

/** The benchmark's baseline: the server with key checks that neither fetch nor check a signature. The product has no such switch. */
export async function buildUnsigned() {
  const outdir = path.join(root, 'node_modules/.cache/keyward/unsigned');
  const setup = (build) =>
    build.onLoad({ filter: /[\\/](find-bearer|start-next)\.ts$/ }, (file) => ({
      contents: edited(file.path),
      loader: 'ts',
    }));
  await bundleOnce({
    ...bundleOptions(commandBundle.entryPoints, outdir),
    plugins: [{ name: 'unsigned', setup }],
  });
  return path.join(outdir, 'keyward.js');
}
