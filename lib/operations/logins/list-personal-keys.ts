import { iso } from '@/lib/base/time';
import type { UserCaller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';

export interface PersonalKeyRecord {
  id: string;
  machine: string;
  /** Of its last use, or else of its login. */
  ip: string | null;
  expiresAt: string;
  lastUsedAt: string | null;
}

/** The caller's own, newest first, without their children. */
export async function listPersonalKeys(store: Store, caller: UserCaller): Promise<PersonalKeyRecord[]> {
  const rows = await store.db.orm.shortKey.findMany({
    where: { userId: caller.id, parentId: null, expiresAt: { gt: new Date() } },
    orderBy: { id: 'desc' },
    take: 100,
  });
  return rows.map(({ id, label, ip, expiresAt, lastUsedAt }) => ({
    id,
    machine: label,
    ip,
    expiresAt: expiresAt.toISOString(),
    lastUsedAt: iso(lastUsedAt),
  }));
}
