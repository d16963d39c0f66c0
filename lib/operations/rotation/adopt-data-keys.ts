import { prepareMasterSeal } from '@/lib/pure/crypto/master-key';
import { withOfferedKeys } from '@/lib/store/keyring/keyring';
import { SYSTEM } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';

/** Takes the config file's `encryptionKeys` into the keyring. */
export async function adoptDataKeys(store: Store): Promise<void> {
  const offered = store.config.encryptionKeys;
  if (withOfferedKeys(store.keyring, offered) === store.keyring) return;
  const seal = await prepareMasterSeal(store.masterKey);
  await write(store, async (tx) => {
    const before = tx.keyring;
    const after = withOfferedKeys(before, offered);
    if (after === before) return;
    await tx.saveKeyring(after, seal);
    const versions = after.dataKeys.filter((key) => !before.dataKeys.includes(key)).map((key) => `v${key.version}`);
    tx.record(SYSTEM, { action: 'keyring.adopt', details: { versions, current: after.current } });
  });
}
