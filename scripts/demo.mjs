// Starts a throwaway store with made-up data. Further arguments go to `keyward start`.
import { mkdtempSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { importSource } from './lib/run-source.mjs';
import { build, install } from './lib/set-up.mjs';

await install(build);

// A config file or key of a real installation must not reach the demo.
for (const name of Object.keys(process.env)) if (name.startsWith('KEYWARD_')) delete process.env[name];
const dataDir = mkdtempSync(path.join(os.tmpdir(), 'keyward-demo-'));
process.on('exit', () => rmSync(dataDir, { recursive: true, force: true }));

const { email, password } = await (await importSource('scripts/demo/seed-demo.ts')).seedDemo(dataDir);
console.log(
  `All data is made up, and is deleted when the demo stops.\nEmail: ${email}\nPassword: ${password}\nIt also signs in the members developer@example.com and contractor@example.com.`,
);

process.argv.splice(2, 0, 'start', '--port', '8751');
process.argv.push('--data-dir', dataDir);
await import('../dist/keyward.js');
