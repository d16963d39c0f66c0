// A leaked key, a disabled user or a leaked value stays on the overview until all is revoked, or an admin dismisses it.
import { KeywardError } from '@/lib/base/errors';
import { leakLink } from '@/lib/base/links';
import { someNames } from '@/lib/base/text';
import { ago, DAY } from '@/lib/base/time';
import { findActors } from '@/lib/operations/holders/actors';
import { keepReachedKeys } from '@/lib/operations/keys/allow-on-key';
import { WITH_CLIENT } from '@/lib/operations/keys/key-record';
import type { ChecklistPage } from '@/lib/pure/schemas/holders';
import { allow, allowSomewhere } from '@/lib/store/rights/allow';
import { type Caller, SYSTEM } from '@/lib/store/rights/caller';
import { type Reach, reachOf } from '@/lib/store/rights/reach';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { listChecklist } from './list-exposure';
import { type Sight, sightOf } from './sight';
import { type WorkedOut, workOutChecklist } from './work-out-checklist';

const MOST_SHOWN = 20;
const MOST_LISTED = 100;

/** Returns whether it is new. */
export async function openLeak({ orm, now }: Transaction, actor: string): Promise<boolean> {
  if (await orm.leak.findUnique({ where: { id: actor } })) return false;
  await orm.leak.create({ data: { id: actor, createdAt: now } });
  return true;
}

/** Returns whether there was one. */
export async function closeLeak({ orm }: Transaction, actor: string): Promise<boolean> {
  return (await orm.leak.deleteMany({ where: { id: actor } })).count > 0;
}

export interface OpenLeak extends Pick<ChecklistPage, 'counts' | 'hidden'> {
  actor: string;
  name: string;
  link: string;
}

const isOpen = ({ counts }: WorkedOut): boolean => counts.in_use + counts.replaced > 0;

/** A member gets the keys that they manage, and the values of their clients. */
async function concerns(store: Store, reach: Reach, actor: string): Promise<boolean> {
  if (reach.whole || actor.startsWith('leak:')) return true;
  const keys = await store.db.orm.apiKey.findMany({ where: { id: actor.slice('key:'.length) }, include: WITH_CLIENT });
  return (await keepReachedKeys(store, reach, keys)).length > 0;
}

async function describe(store: Store, actor: string, { lines }: WorkedOut): Promise<{ name: string; link: string }> {
  if (actor.startsWith('leak:'))
    return { name: someNames([...new Set(lines.map(({ name }) => name))].sort()), link: leakLink(actor) };
  const { name = actor, link = `/audit?${new URLSearchParams({ actor })}` } =
    (await findActors(store.db.orm, [actor])).get(actor) ?? {};
  return { name, link };
}

/** Newest first. */
export async function listLeaks(store: Store, caller: Caller): Promise<OpenLeak[]> {
  const reach = await allowSomewhere(store, caller, 'audit.view');
  const leaks: OpenLeak[] = [];
  let sight: Sight | undefined;
  for (const { id: actor } of await store.db.orm.leak.findMany({
    orderBy: { createdAt: 'desc' },
    take: 10 * MOST_SHOWN,
  })) {
    if (!(await concerns(store, reach, actor))) continue;
    const list = await workOutChecklist(store, (sight ??= await sightOf(store, caller, reach)), actor);
    if (!isOpen(list)) continue;
    if (
      leaks.push({ actor, ...(await describe(store, actor, list)), counts: list.counts, hidden: list.hidden }) ===
      MOST_SHOWN
    )
      break;
  }
  return leaks;
}

export interface Checklist extends ChecklistPage {
  actor: string;
  /** It is on the overview, unless all is revoked. */
  leaked: boolean;
}

/** For the page of a key, a trust, a user or a leak. */
export async function getChecklist(store: Store, caller: Caller, { actor }: { actor: string }): Promise<Checklist> {
  const page = await listChecklist(store, caller, { actor, limit: MOST_LISTED });
  return { ...page, actor, leaked: (await store.db.orm.leak.count({ where: { id: actor } })) > 0 };
}

/** The checklist stays on the actor's own page. */
export async function dismissLeak(store: Store, caller: Caller, { actor }: { actor: string }): Promise<void> {
  const event = { action: 'exposure.dismiss', target: actor } as const;
  await allow(store, caller, event.action, event);
  await write(store, async (tx) => {
    if (!(await closeLeak(tx, actor))) throw new KeywardError('not_found', 'That is no longer on the overview.');
    tx.record(caller, { ...event, targetName: (await findActors(tx.orm, [actor])).get(actor)?.name });
  });
}

/** Working out a checklist takes time, so the overview should not do it for ever. */
export async function closeEmptiedLeaks(store: Store): Promise<void> {
  let sight: Sight | undefined;
  for (const { id: actor } of await store.db.orm.leak.findMany({ where: { createdAt: { lt: ago(DAY) } } })) {
    sight ??= await sightOf(store, SYSTEM, await reachOf(store, SYSTEM, 'audit.view'));
    if (!isOpen(await workOutChecklist(store, sight, actor))) await write(store, (tx) => closeLeak(tx, actor));
  }
}
