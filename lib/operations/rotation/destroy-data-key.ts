import { KeywardError } from '@/lib/base/errors';
import { plural } from '@/lib/base/text';
import { prepareMasterSeal } from '@/lib/pure/crypto/master-key';
import { about } from '@/lib/store/chain/event';
import { countEnvelopes, sumCounts } from '@/lib/store/keyring/envelope-columns';
import { findDataKey, withKeyDestroyed } from '@/lib/store/keyring/keyring';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';

export async function destroyDataKey(store: Store, caller: Caller, { version }: { version: number }): Promise<void> {
  await allow(store, caller, 'keyring.destroy', about.dataKey(version));
  const seal = await prepareMasterSeal(store.masterKey);
  await write(store, async (tx) => {
    const without = withKeyDestroyed(tx.keyring, version);
    if (!findDataKey(tx.keyring, version)?.bytes) return;
    const needed = sumCounts((await countEnvelopes(tx.sql)).filter((count) => count.version === version));
    if (needed > 0) {
      throw new KeywardError(
        'conflict',
        `Data key v${version} is still needed by ${plural(needed, 'envelope')}. Rotate, and remove any value that does not decrypt.`,
      );
    }
    if (await tx.orm.rotation.findFirst({ where: { dryRun: false, finishedAt: null } })) {
      throw new KeywardError('conflict', 'A rotation has not been verified yet. Let it finish first.');
    }
    await tx.saveKeyring(without, seal);
    tx.record(caller, { action: 'keyring.destroy', ...about.dataKey(version) });
  });
}
