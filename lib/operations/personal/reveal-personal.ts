import { KeywardError } from '@/lib/base/errors';
import type { SecretRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import type { Caller } from '@/lib/store/rights/caller';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { allowPersonal } from './allow-personal';
import { personalPlaintext } from './personal-row';

/** For the dashboard, where every other read gives the shared value. */
export async function revealPersonalPlaintext(
  store: Store,
  caller: Caller,
  { client, name }: SecretRef,
): Promise<string> {
  const event = { action: 'personal.read', ...about.secret(client, name) } as const;
  const { owner } = await allowPersonal(store, caller, event.action, event);
  requireRecentSignIn(caller);
  return write(store, async (tx) => {
    const row = await tx.orm.personalValue.findFirst({ where: { ...owner, name } });
    if (!row) throw new KeywardError('version_conflict', `You no longer have a personal value of ${name}.`);
    tx.record(caller, event);
    return personalPlaintext(tx.keyring, { ...row, ...owner, name });
  });
}
