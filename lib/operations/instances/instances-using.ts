import { includersOf, readerOf } from '@/lib/operations/secrets/includes';
import { digestsNow, namesSeenFrom } from '@/lib/operations/values/digests-now';
import type { Sql } from '@/lib/store/db/database';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Store } from '@/lib/store/store';
import { type InstanceRow, instancesOf, isRunning } from './instance-row';
import { judgeSnapshots } from './snapshots';

export interface InstanceOf {
  actor: string;
  /** False if it is silent. */
  running: boolean;
  /** It is known to have the secret's current value. */
  current: boolean;
}

/** Those of these clients, and of the ones that include them, that have any instance. */
export async function clientsWithInstances(sql: Sql, homeIds: string[]): Promise<{ id: string }[]> {
  const text = `SELECT DISTINCT client_id AS id FROM instances
    WHERE client_id IN (SELECT id FROM clients WHERE id = ? UNION SELECT client_id FROM includes WHERE included_id = ?)`;
  const ids = new Set<string>();
  for (const home of new Set(homeIds))
    for (const { id } of await sql.all<{ id: string }>(text, [home, home])) ids.add(id);
  return [...ids].map((id) => ({ id }));
}

/** The instances that get this secret: those of its home, and of the clients that include it and do not override it. */
export async function instancesUsing(store: Store, home: { id: string }, name: string): Promise<InstanceOf[]> {
  const { sql } = store.db;
  const clients = await clientsWithInstances(sql, [home.id]);
  if (clients.length === 0) return [];
  const now = await digestsNow(readerOf(store), clients, [name]);
  const lists: InstanceRow[][] = [];
  for (const { id } of clients) if (now(id).get(name)?.homeId === home.id) lists.push(await instancesOf(sql, id));
  const instances = lists.flat();
  const hasIt = await judgeSnapshots(
    sql,
    instances,
    (has, clientId) => has.get(name) === now(clientId).get(name)?.digest,
  );
  return instances.map((instance) => ({
    actor: instance.actor,
    running: isRunning(instance),
    current: hasIt(instance) ?? false,
  }));
}

/** The running programs that would get a change to these names of a client, also where it has none of them yet. */
export async function instancesReachedBy(
  store: Store,
  home: KnownClient,
  names: string[],
): Promise<(InstanceRow & { client: KnownClient })[]> {
  const reader = readerOf(store);
  const found: (InstanceRow & { client: KnownClient })[] = [];
  const active = new Set((await clientsWithInstances(reader.sql, [home.id])).map(({ id }) => id));
  for (const client of [home, ...(await includersOf(reader, home))].filter(({ id }) => active.has(id))) {
    if ((await namesSeenFrom(reader, client, home, names)).length === 0) continue;
    for (const instance of (await instancesOf(reader.sql, client.id)).filter(isRunning))
      found.push({ ...instance, client });
  }
  return found;
}
