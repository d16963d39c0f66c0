import { plainLog } from '@/lib/base/log';
import { openCustody } from '@/lib/operations/custody/custody';
import { withInstallation } from '@/lib/operations/custody/open-installation';
import { walkPlaintexts } from '@/lib/operations/rotation/walk-envelopes';

/** Opens an installation in this process, by the code that a start runs. */
export function inspect({ dataDir }, work, options = {}) {
  const custody = openCustody({ dataDir, ...options }, { log: plainLog(() => {}), dockerSecrets: dataDir });
  return withInstallation(custody, { as: 'server' }, ({ store }) => work(store));
}

/** The newest value of each secret. Every envelope must decrypt, and none is changed by being read. */
export async function plaintextsOf(store) {
  const found = {};
  const onBatch = (_column, rows) =>
    rows.forEach(({ context, plaintext }) => (found[context.split('/')[2]] = plaintext));
  await walkPlaintexts(store.kinds, store.db, store.keyring, { onBatch });
  return found;
}
