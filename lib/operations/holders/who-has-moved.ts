// An old value is waited for while an instance may run with it, whatever has become of its key, and while a key or trust
// that has read it can still come for the new one, or a sync's platform may have it. People's reads and mere writes do
// not count.
import { plural, someNames } from '@/lib/base/text';
import { type InstanceRow, instancesOf, isRunning } from '@/lib/operations/instances/instance-row';
import { clientsWithInstances } from '@/lib/operations/instances/instances-using';
import { judgeSnapshots } from '@/lib/operations/instances/snapshots';
import { readerOf } from '@/lib/operations/secrets/includes';
import { syncsMoving } from '@/lib/operations/syncs/sync-holders';
import { digestsNow } from '@/lib/operations/values/digests-now';
import type { Moving, MovingHolder, MovingInstance } from '@/lib/pure/schemas/moving';
import type { Store } from '@/lib/store/store';
import { findActors } from './actors';
import { findReaders, followReissues } from './find-readers';
import type { OldValue } from './old-value';

const SHOWN = 100;
const ORDER = ['holding', 'dismissed', 'moved'];

export interface Moves extends Moving {
  /** When the last holder moved that had the old value. */
  lastMove: number;
  /** The same among those of whom only the fetch is known. */
  lastFetch: number;
}

type Judged = InstanceRow & { hasOld: boolean };

/** One that runs with some earlier value has neither the old one nor the new, and is left out. */
async function findInstances(store: Store, { digests, places }: OldValue): Promise<Judged[]> {
  const { sql } = store.db;
  const clients = await clientsWithInstances(
    sql,
    places.map(({ clientId }) => clientId),
  );
  if (clients.length === 0) return [];
  const lists: InstanceRow[][] = [];
  for (const { id } of clients) lists.push(await instancesOf(sql, id));
  // A laptop that has been shut says nothing for days.
  const instances = lists.flat().filter((instance) => isRunning(instance) || !instance.actor.startsWith('user:'));
  const names = [...new Set(places.map(({ name }) => name))];
  const now = await digestsNow(readerOf(store), clients, names);
  const verdictOn = await judgeSnapshots(sql, instances, (has, clientId) => {
    if ([...has.values()].some((digest) => digests.includes(digest))) return 'old';
    return [...now(clientId)].every(([name, { digest }]) => has.get(name) === digest) ? 'new' : 'other';
  });
  return instances.flatMap((instance) => {
    // Until its turn is over, a program may fail and be started again with the old values.
    const verdict = Number(instance.turnUntil) > Date.now() ? 'old' : (verdictOn(instance) ?? 'old');
    return verdict === 'other' ? [] : { ...instance, hasOld: verdict === 'old' };
  });
}

const firstOf = <Item extends { state: string }>(items: Item[], most: number): Item[] =>
  items.toSorted((one, other) => ORDER.indexOf(one.state) - ORDER.indexOf(other.state)).slice(0, most);
const latestOf = (times: number[]): number => times.reduce((latest, at) => Math.max(latest, at), 0);

export async function whoHasMoved(store: Store, value: OldValue, most = SHOWN): Promise<Moves> {
  const dismissed = new Set(value.dismissed);
  const stateOf = (hasOld: boolean, ...names: string[]): MovingHolder['state'] =>
    !hasOld ? 'moved' : names.some((name) => dismissed.has(name)) ? 'dismissed' : 'holding';
  const readers = await findReaders(store, value);
  const newcomers = await followReissues(store.db.orm, readers, value.since);
  const holders = new Map<string, Pick<MovingHolder, 'actor' | 'state' | 'waitsFor'> & { at: number }>();
  for (const [actor, { active, hasOld, at }] of readers)
    if (active && (hasOld || !newcomers.has(actor))) holders.set(actor, { actor, at, state: stateOf(hasOld, actor) });
  for (const sync of await syncsMoving(store, value, new Set(readers.keys())))
    holders.set(sync.actor, { ...sync, state: stateOf(sync.waitsFor !== undefined, sync.actor) });

  const found = await findInstances(store, value);
  const instances = found.map((instance): MovingInstance => {
    const { id, actor, host, program, hasOld, failedTag, startedAt } = instance;
    const state = stateOf(hasOld, actor, `instance:${id}`);
    if (state === 'holding') holders.set(actor, { at: Number(startedAt), ...holders.get(actor), actor, state });
    else if (hasOld && dismissed.has(actor)) holders.set(actor, { actor, state, at: Number(startedAt) });
    return { id, actor, host, program, state, silent: !isRunning(instance), failed: hasOld && failedTag !== null };
  });

  const all = [...holders.values()].sort((one, other) => other.at - one.at);
  const moved = all.filter(({ state }) => state === 'moved');
  const reporting = new Set(found.map(({ actor }) => actor));
  const shown = firstOf(all, most);
  const actors = await findActors(
    store.db.orm,
    shown.map(({ actor }) => actor),
  );
  return {
    waitingFor: all.filter(({ state }) => state === 'holding').length,
    holders: shown.map(({ actor, state, at, waitsFor }) => ({
      actor,
      actorName: actors.get(actor)?.name ?? actor,
      state,
      at: new Date(at).toISOString(),
      ...(waitsFor && { waitsFor }),
    })),
    instances: firstOf(instances, most),
    lastMove: latestOf(moved.map(({ at }) => at)),
    lastFetch: latestOf(moved.filter(({ actor }) => !reporting.has(actor)).map(({ at }) => at)),
  };
}

export function nameHolders({ holders, waitingFor }: Moving): string {
  const names = holders
    .filter(({ state }) => state === 'holding')
    .map(({ actor, actorName }) => `${actorName} (${actor})`);
  return `${plural(waitingFor, 'holder')}: ${someNames(names)}`;
}
