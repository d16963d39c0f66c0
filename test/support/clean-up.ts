import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const steps = [];

/** Steps run after the test, the last one first. */
export function afterTest(step) {
  steps.push(step);
}

export async function cleanUp() {
  while (steps.length > 0) await steps.pop()();
}

export function temporaryFolder() {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'keyward-test-')));
  afterTest(() => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function temporaryFile(content, name = 'file') {
  const file = path.join(temporaryFolder(), name);
  fs.writeFileSync(file, content, { mode: 0o600 });
  return file;
}
