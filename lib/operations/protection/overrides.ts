import { KeywardError } from '@/lib/base/errors';
import { plural } from '@/lib/base/text';
import { createOwnCheck } from '@/lib/operations/users/same-person';
import { toPage, type Page, type Paging } from '@/lib/pure/schemas/common';
import type { OverrideRecord } from '@/lib/pure/schemas/proposals';
import { about } from '@/lib/store/chain/event';
import type { Found } from '@/lib/store/kind';
import { allow, refuse } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';

/** Those that no other admin has seen, oldest first. */
export async function listOverrides(
  store: Store,
  caller: Caller,
  { cursor, limit }: Paging,
): Promise<Page<OverrideRecord>> {
  await allow(store, caller, 'override.view');
  const query = { where: { id: { gt: cursor } }, orderBy: { id: 'asc' }, take: limit + 1 } as const;
  const page = toPage(await store.db.orm.override.findMany(query), limit, ({ id }) => id);
  const isOwn = createOwnCheck(store, caller);
  const items: OverrideRecord[] = [];
  for (const { actor, createdAt, ...row } of page.items)
    items.push({ ...row, createdAt: createdAt.toISOString(), own: await isOwn(actor) });
  return { ...page, items };
}

export async function seeOverride(store: Store, caller: Caller, { id }: { id: string }): Promise<void> {
  const action = 'override.see';
  await allow(store, caller, action);
  const row = await store.db.orm.override.findUnique({ where: { id } });
  if (!row) throw new KeywardError('not_found', 'There is no such override, or another admin has seen it already.');
  const event = { action, ...about.client(row.client), details: { by: row.createdBy, did: row.did } } as const;
  if (await createOwnCheck(store, caller)(row.actor))
    await refuse(
      store,
      caller,
      event,
      new KeywardError('forbidden', 'That override is yours. Another admin must see it.'),
    );
  requireRecentSignIn(caller);
  await write(store, async (tx) => {
    if ((await tx.orm.override.deleteMany({ where: { id } })).count > 0) tx.record(caller, event);
  });
}

const ON_THE_OVERVIEW = 5;

export async function aboutOverrides({ db: { orm } }: Store): Promise<Found[]> {
  const rows = await orm.override.findMany({ orderBy: { id: 'desc' }, take: ON_THE_OVERVIEW });
  const more = rows.length < ON_THE_OVERVIEW ? 0 : (await orm.override.count()) - rows.length;
  const shared = { urgent: true, action: 'See the override', link: '/proposals' };
  return [
    ...rows.map(({ id, client, did, reason, createdBy }) => ({
      ...shared,
      id: `override:${id}`,
      title: `${createdBy} ${did} in ${client} without approval`,
      detail: `${reason === null ? '' : `“${reason}” `}This stays until another admin has seen it.`,
    })),
    more > 0 && {
      ...shared,
      id: 'overrides',
      title: `${plural(more, 'earlier override has', 'earlier overrides have')} not been seen`,
      detail: 'Each stays until another admin has seen it.',
    },
  ];
}
