import { iso } from '@/lib/base/time';
import type { LoanRecord } from '@/lib/pure/schemas/logins';
import type { UserCaller } from '@/lib/store/rights/caller';
import { toLoanRecord } from '@/lib/store/rights/loan';
import { keepGenuine } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import { loanIn } from './short-key';

export interface PersonalKeyRecord {
  id: string;
  machine: string;
  /** Of its last use, or else of its login. */
  ip: string | null;
  expiresAt: string;
  lastUsedAt: string | null;
  /** If they have lent it. */
  loan?: LoanRecord;
}

/** The caller's own, with those that they have lent but no other children. */
export async function listPersonalKeys(store: Store, caller: UserCaller): Promise<PersonalKeyRecord[]> {
  const rows = await store.db.orm.shortKey.findMany({
    where: {
      userId: caller.id,
      OR: [{ parentId: null }, { loan: { not: null }, parent: { loan: null } }],
      expiresAt: { gt: new Date() },
    },
    // However many keys are lent, they push no machine off the list.
    orderBy: [{ expiresAt: 'desc' }, { id: 'desc' }],
    take: 100,
  });
  return (await keepGenuine(store, 'shortKey', rows)).map(({ id, label, ip, expiresAt, lastUsedAt, loan }) => ({
    id,
    machine: label,
    ip,
    expiresAt: expiresAt.toISOString(),
    lastUsedAt: iso(lastUsedAt),
    ...(loan && { loan: toLoanRecord(loanIn(loan)) }),
  }));
}
