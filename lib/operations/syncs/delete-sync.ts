import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { Refusal } from '@/lib/pure/platforms/answers';
import type { syncDeletion } from '@/lib/pure/schemas/syncs';
import type { Caller } from '@/lib/store/rights/caller';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { freshKeyring, write } from '@/lib/store/write';
import { readLedger } from './ledger';
import { refuseCalling } from './may-call';
import { inRequests, sendSteps } from './send-steps';
import { aboutSync, allowOnSync, connect, reloadSync, sealedSync } from './sync-row';
import { awaitTurn, type Turn } from './turn';

/** Returns their names. The sync is turned off first, or it would put back what a failure or a kill has left half done. */
async function removeFromPlatform(store: Store, caller: Caller, turn: Turn): Promise<string[]> {
  const { row } = turn;
  const settings = sealedSync.plaintext(await freshKeyring(store), row);
  const destination = connect(settings);
  const ledger = await readLedger(store.db, row);
  if (ledger.size === 0) return [];
  const there = await destination.list();
  const steps = [...ledger]
    .filter(([key]) => there.has(key) && !there.get(key)?.blocked)
    .map(([key, { name }]) => ({ key, name, does: 'deleted' as const }));
  await turn.write(async (tx) => {
    await tx.orm.sync.update({ where: { id: row.id }, data: { startedAt: null, problem: null } });
    tx.record(caller, { action: 'sync.stop', ...aboutSync(row) });
  });
  for (const some of inRequests(settings, steps)) await sendSteps(store, { turn, settings, destination, ledger }, some);
  return steps.map(({ name }) => name);
}

/** Without `removeCopies` it connects to nothing and waits for nothing, so it can always end a sync. */
export async function deleteSync(
  store: Store,
  caller: Caller,
  { removeCopies, ...ref }: z.output<typeof syncDeletion>,
): Promise<void> {
  const row = await allowOnSync(store, caller, 'sync.delete', ref);
  async function remove(tx: Transaction, removed?: string[]): Promise<void> {
    const { id } = await reloadSync(tx, row);
    const left = removed ? undefined : [...(await readLedger(tx, row)).values()].map(({ name }) => name);
    await tx.orm.sync.delete({ where: { id } });
    tx.record(caller, { action: 'sync.delete', ...aboutSync(row), details: { id, removed, left } });
  }
  if (!removeCopies) return write(store, remove);

  requireRecentSignIn(caller);
  await refuseCalling(store, row);
  await awaitTurn(store, row, async (turn) => {
    const removed = await removeFromPlatform(store, caller, turn).catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
      throw new KeywardError(
        'upstream_failed',
        `${error.message} The sync was not deleted. Try again, or leave its copies there.`,
      );
    });
    await turn.write((tx) => remove(tx, removed));
  });
}
