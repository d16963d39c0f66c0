import { setTimeout as sleep } from 'node:timers/promises';
import { isKeywardError } from '@/lib/base/errors';
import { deadlinesOf } from '@/lib/store/db/database';
import { openKeyring, readSealedKeyring } from '@/lib/store/keyring/keyring-storage';
import type { Store } from '@/lib/store/store';
import { lockState } from '@/lib/store/write';

async function lockedKeyring({ db }: Store): Promise<string> {
  // Whoever gets the lock knows that the transaction in doubt is over, one way or the other.
  return db.transaction(async ({ sql }) => {
    await lockState(sql);
    return (await readSealedKeyring(sql))?.value ?? '';
  });
}

/** After a commit that was not confirmed: whether the keyring is under this key now, or nothing if that cannot be learnt. */
export async function isKeyringUnder(store: Store, masterKey: string): Promise<boolean | undefined> {
  const { idle, answer } = deadlinesOf({ patient: true, timeoutSeconds: store.config.databaseTimeoutSeconds });
  // The database itself ends a silent transaction after `idle`.
  for (const giveUpAt = performance.now() + idle + answer; performance.now() < giveUpAt; await sleep(answer / 15)) {
    try {
      await openKeyring(masterKey, await lockedKeyring(store));
      return true;
    } catch (error) {
      if (isKeywardError(error, 'does_not_decrypt')) return false;
    }
  }
  return undefined;
}
