// A leaked key or a disabled user stays on the overview until its values have been changed, or an admin dismisses it.
import { KeywardError } from '@/lib/base/errors';
import { ago, DAY } from '@/lib/base/time';
import { keepReachedKeys } from '@/lib/operations/keys/allow-on-key';
import { WITH_CLIENT } from '@/lib/operations/keys/key-record';
import type { ExposedValue } from '@/lib/pure/schemas/holders';
import { allow, allowSomewhere } from '@/lib/store/rights/allow';
import { SYSTEM, type Caller } from '@/lib/store/rights/caller';
import { reachOf } from '@/lib/store/rights/reach';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { findActors } from './actors';
import { findExposure, listExposure } from './list-exposure';

const MOST_SHOWN = 20;
const MOST_COUNTED = 100;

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

export interface OpenLeak {
  actor: string;
  name: string;
  link: string;
  /** How many values are still to be changed. */
  values: number;
  /** There are more than that. */
  capped: boolean;
}

/** Newest first. A member gets the keys that they manage. */
export async function listLeaks(store: Store, caller: Caller): Promise<OpenLeak[]> {
  const reach = await allowSomewhere(store, caller, 'audit.view');
  const { orm } = store.db;
  const leaks: OpenLeak[] = [];
  for (const { id: actor } of await orm.leak.findMany({ orderBy: { createdAt: 'desc' }, take: 10 * MOST_SHOWN })) {
    const keys = reach.whole
      ? []
      : await orm.apiKey.findMany({ where: { id: actor.slice('key:'.length) }, include: WITH_CLIENT });
    if (!reach.whole && (await keepReachedKeys(store, reach, keys)).length === 0) continue;
    const { length } = await findExposure(store, reach, { actor, limit: MOST_COUNTED + 1 });
    if (length === 0) continue;
    const { name = actor, link = `/audit?${new URLSearchParams({ actor })}` } =
      (await findActors(orm, [actor])).get(actor) ?? {};
    leaks.push({ actor, name, link, values: Math.min(length, MOST_COUNTED), capped: length > MOST_COUNTED });
    if (leaks.length === MOST_SHOWN) break;
  }
  return leaks;
}

export interface Checklist {
  actor: string;
  items: ExposedValue[];
  more: boolean;
  /** It is on the overview, unless it is empty. */
  leaked: boolean;
}

/** For the page of a key or a user. */
export async function getChecklist(store: Store, caller: Caller, { actor }: { actor: string }): Promise<Checklist> {
  const { items, nextCursor } = await listExposure(store, caller, { actor, limit: MOST_COUNTED });
  const leaked = (await store.db.orm.leak.count({ where: { id: actor } })) > 0;
  return { actor, items, more: nextCursor !== null, leaked };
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

/** Finding a checklist empty takes decrypting, so the overview should not do it for ever. */
export async function closeEmptiedLeaks(store: Store): Promise<void> {
  const reach = await reachOf(store, SYSTEM, 'audit.view');
  for (const { id: actor } of await store.db.orm.leak.findMany({ where: { createdAt: { lt: ago(DAY) } } }))
    if ((await findExposure(store, reach, { actor, limit: 1 })).length === 0)
      await write(store, (tx) => closeLeak(tx, actor));
}
