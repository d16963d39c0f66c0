import { cpSync, readdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { writeLicences } from './licences.mjs';
import { root } from './run.mjs';

const SERVED = '.next/standalone';
const NEEDED = ['.next', 'node_modules', 'package.json'];
const served = (...parts) => path.join(root, SERVED, ...parts);

/** Makes Next's standalone folder into what the server reads and the package carries. */
export function finishDashboard() {
  // Next also copies any .env file of the clone, and whatever else it guesses that the code might read.
  for (const name of readdirSync(served())) if (!NEEDED.includes(name)) rmSync(served(name), { recursive: true });
  for (const folder of ['public', '.next/static']) cpSync(path.join(root, folder), served(folder), { recursive: true });
  const files = readdirSync(served(), { recursive: true }).map((file) => file.replaceAll(path.sep, '/'));
  writeLicences(
    SERVED,
    files.filter((file) => /^node_modules\/(@[^/]+\/)?[^/]+\/package\.json$/.test(file)),
  );
}
