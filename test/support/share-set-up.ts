import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { cleanUp } from './clean-up';
import { Keyward } from './keyward';
import { FIRST_START, share } from './shared-data';

/** The global set-up of Vitest and of Playwright. It makes the one first start that `Keyward.start` copies. */
export default async function shareSetUp() {
  // Each of Vitest's projects inherits this set-up.
  if (process.env.TEST_SHARED) return undefined;
  const shared = (process.env.TEST_SHARED = fs.mkdtempSync(path.join(os.tmpdir(), 'keyward-shared-')));
  const keyward = new Keyward();
  const server = await keyward.startAlone();
  // So that no backup is due in a copy.
  await server.backedUp();
  await server.stop();
  share(FIRST_START, keyward);
  await cleanUp();
  return () => fs.rmSync(shared, { recursive: true, force: true });
}
