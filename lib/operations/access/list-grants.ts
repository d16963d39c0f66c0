import type { z } from 'zod';
import { hasExpired } from '@/lib/base/time';
import { allowOnKey } from '@/lib/operations/keys/allow-on-key';
import type { grantQuery, GrantRecord, GrantSubject } from '@/lib/pure/schemas/access';
import { toPage, type Page } from '@/lib/pure/schemas/common';
import type { Prisma } from '@/lib/store/db/database';
import { allow, allowListing } from '@/lib/store/rights/allow';
import type { Caller, HeldGrant, UserCaller } from '@/lib/store/rights/caller';
import { grantsOf, readGrantsOf } from '@/lib/store/rights/held-grants';
import { reachOf, type Reach } from '@/lib/store/rights/reach';
import { keepGenuine } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import { keepReachedGrants, toGrantRecord, WITH_NAMES } from './grant-record';

function whereSubject({ kind, name }: GrantSubject): Prisma.GrantWhereInput {
  return {
    user: { user: { email: name } },
    group: { group: { name } },
    key: { keyId: name },
    trust: { trustId: name },
  }[kind];
}

/** Oldest first, with those that have expired. A subject's are its own, without those of a user's groups. */
export async function listGrants(
  store: Store,
  caller: Caller,
  { subject, cursor, limit }: z.output<typeof grantQuery>,
): Promise<Page<GrantRecord>> {
  await allow(store, caller, 'grant.view');
  const rows = await store.db.orm.grant.findMany({
    where: { ...(subject && whereSubject(subject)), id: { gt: cursor } },
    include: WITH_NAMES,
    orderBy: { id: 'asc' },
    take: limit + 1,
  });
  const page = toPage(rows, limit, ({ id }) => id);
  return { ...page, items: (await keepGenuine(store, 'grant', page.items)).map(toGrantRecord) };
}

export interface HeldAccess {
  /** A user's include those of their groups. */
  grants: GrantRecord[];
  /** There are more than a panel shows. */
  more: boolean;
}

async function describeHeld(store: Store, reach: Reach, held: HeldGrant[], most: number): Promise<HeldAccess> {
  const ids = held.slice(0, most).map(({ id }) => id);
  const rows = await store.db.orm.grant.findMany({
    where: { id: { in: ids } },
    include: WITH_NAMES,
    orderBy: { id: 'asc' },
  });
  return { grants: (await keepReachedGrants(store, reach, rows)).map(toGrantRecord), more: held.length > most };
}

/** What a user, group, key or trust can reach, and through what. A member sees only what they manage of a key's. */
export async function getAccessOf(
  store: Store,
  caller: Caller,
  { kind, id }: { kind: GrantSubject['kind']; id: string },
): Promise<HeldAccess> {
  if (kind === 'key') await allowOnKey(store, caller, 'grant.view', id);
  else await allow(store, caller, 'grant.view');
  return describeHeld(store, await reachOf(store, caller, 'grant.view'), await readGrantsOf(store, kind, id), 200);
}

export async function getOwnAccess(store: Store, caller: UserCaller): Promise<HeldAccess> {
  const reach = await allowListing(store, caller);
  const live = (await grantsOf(store, caller)).filter((grant) => !hasExpired(grant));
  return describeHeld(store, reach, live, 20);
}
