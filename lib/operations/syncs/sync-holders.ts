// A read is on record before its value leaves, so the log cannot tell what a platform has. The ledger can.
import { addTo } from '@/lib/base/lists';
import type { OldValue } from '@/lib/operations/holders/old-value';
import { readerOf } from '@/lib/operations/secrets/includes';
import { digestsNow } from '@/lib/operations/values/digests-now';
import type { MovingHolder } from '@/lib/pure/schemas/moving';
import type { SqlTime, SyncValue } from '@/lib/store/db/database';
import { selectAmong, type List } from '@/lib/store/db/sql';
import type { Store } from '@/lib/store/store';

type Value = Pick<SyncValue, 'name' | 'digest' | 'state'> & { actor: string; clientId: string; at: SqlTime };

async function selectValues({ db }: Store, list: List): Promise<Value[]> {
  const start = `SELECT v.sync_id AS actor, s.client_id AS "clientId", v.name, v.digest, v.state, v.at
    FROM sync_values v JOIN syncs s ON s.id = v.sync_id`;
  return (await selectAmong<Value>(db.sql, start, list)).map((value) => ({ ...value, actor: `sync:${value.actor}` }));
}

/** What the platforms have under these secrets, each with the digest that the sync's client has now. */
async function valuesAt(
  store: Store,
  places: { clientId: string; name: string }[],
): Promise<(Value & { now: string })[]> {
  const names = [...new Set(places.map(({ name }) => name))];
  const values = await selectValues(store, ['v.name', names]);
  if (values.length === 0) return [];
  const clients = [...new Set(values.map(({ clientId }) => clientId))].map((id) => ({ id }));
  const inForce = await digestsNow(readerOf(store), clients, names);
  const byClient = new Map(clients.map(({ id }) => [id, inForce(id)]));
  const wanted = new Set(places.map(({ clientId, name }) => `${clientId}/${name}`));
  return values.flatMap((value) => {
    const now = byClient.get(value.clientId)?.get(value.name);
    return now && wanted.has(`${now.homeId}/${value.name}`) ? { ...value, now: now.digest } : [];
  });
}

function byActor<Item extends Value>(values: Item[]): Map<string, Item[]> {
  const found = new Map<string, Item[]>();
  for (const value of values) addTo(found, value.actor, value);
  return found;
}

/** For each sync that carries this secret, whether its platform has the current value and no other. */
export async function syncsCarrying(
  store: Store,
  place: { clientId: string; name: string },
): Promise<Map<string, boolean>> {
  return new Map(
    [...byActor(await valuesAt(store, [place]))].map(([actor, values]) => [
      actor,
      values.every(({ digest, now }) => digest === now) && values.some(({ state }) => state === 'live'),
    ]),
  );
}

interface SyncHolder {
  actor: string;
  at: number;
  /** Why it is waited for, if it is. */
  waitsFor: MovingHolder['waitsFor'];
}

/** `readers` have read the old value at some time. One of them may still have it under a name that is gone. */
export async function syncsMoving(
  store: Store,
  { digests, places }: OldValue,
  readers: Set<string>,
): Promise<SyncHolder[]> {
  const here: Value[] = await valuesAt(store, places);
  const known = new Set([...readers, ...here.map(({ actor }) => actor)].filter((actor) => actor.startsWith('sync:')));
  const anywhere = known.size > 0 ? await selectValues(store, ['v.digest', digests]) : [];
  const all = byActor([...here, ...anywhere.filter(({ actor }) => known.has(actor))]);
  return [...all].map(([actor, values]) => {
    // A value that is not known may be the old one.
    const old = values.filter(({ digest }) => digests.includes(digest) || digest.startsWith('?'));
    const states = new Set(old.map(({ state }) => state));
    const isOnlyDeployed = states.size === 1 && states.has('replaced');
    const waitsFor = states.has('foreign') ? 'overwrite' : isOnlyDeployed ? 'deployment' : 'push';
    const at = (old.length > 0 ? old : values).reduce((latest, value) => Math.max(latest, Number(value.at)), 0);
    return { actor, at, waitsFor: old.length > 0 ? waitsFor : undefined };
  });
}
