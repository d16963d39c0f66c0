import { toKeyRecord, whereActive, WITH_CLIENT } from '@/lib/operations/keys/key-record';
import { toUserRecord } from '@/lib/operations/users/list-users';
import type { PauseState } from '@/lib/pure/schemas/backups';
import { readPause } from '@/lib/store/pause';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';

const FIRST = { orderBy: { id: 'asc' }, take: 100 } as const;

/** What an admin should know before resuming: who can get in again, and as of when. */
export async function getPause(store: Store, caller: Caller): Promise<PauseState> {
  await allow(store, caller, 'server.view');
  const pause = await readPause(store.db);
  if (!pause) return { paused: false, restore: null };
  const { apiKey, user, trust } = store.db.orm;
  // What has been made since the restore is in no doubt.
  const old = { createdAt: { lte: new Date(pause.backupMadeAt) } };
  const [keys, users] = [
    { ...old, ...whereActive() },
    { ...old, disabledAt: null },
  ];
  const restore = {
    ...pause,
    keys: (await apiKey.findMany({ ...FIRST, where: keys, include: WITH_CLIENT })).map(toKeyRecord),
    keyCount: await apiKey.count({ where: keys }),
    users: (await user.findMany({ ...FIRST, where: users })).map(toUserRecord),
    userCount: await user.count({ where: users }),
    trusts: await trust.findMany({ ...FIRST, where: old, select: { id: true, name: true } }),
  };
  return { paused: true, restore };
}
