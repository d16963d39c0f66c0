import { addTo } from '@/lib/base/lists';
import { pace } from '@/lib/base/pace';
import { type InstanceOf, instancesUsing } from '@/lib/operations/instances/instances-using';
import { ClientView } from '@/lib/operations/secrets/client-view';
import { includesOf, readerOf } from '@/lib/operations/secrets/includes';
import { syncsCarrying } from '@/lib/operations/syncs/sync-holders';
import { digestNow } from '@/lib/operations/values/digests-now';
import type { HolderRecord } from '@/lib/pure/schemas/holders';
import { HOLDER_COLUMNS, type HolderRow, holdersOf } from '@/lib/store/chain/note-holders';
import type { Secret, SqlTime } from '@/lib/store/db/database';
import { where } from '@/lib/store/db/sql';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { readLog, type SettledLog } from '@/lib/store/log/read-log';
import type { Store } from '@/lib/store/store';
import { type HoldingRow, holdingsOf } from './holdings';
import { sameVersions } from './same-value';

const SLICE = 1000;

/** The condition that a holder is a key or a trust which could still fetch. */
const ACTIVE_KEY = `(h.actor LIKE 'key:%' AND EXISTS (SELECT 1 FROM "keys" k
  WHERE k.id = substr(h.actor, 5) AND k.revoked_at IS NULL AND (k.expires_at IS NULL OR k.expires_at > ?))
  OR h.actor LIKE 'trust:%' AND EXISTS (SELECT 1 FROM trusts t WHERE t.id = substr(h.actor, 7)))`;

export interface Standing extends Omit<HolderRecord, 'at' | 'active'> {
  at: SqlTime;
  /** It is an active key or trust that has not fetched the current value. */
  mustFetch: boolean;
}

type Row = HolderRow & { id: string; activeKey: number; onlyWrote: boolean | number | null };

/** Those who have been given this very secret, or wrote it. */
export async function selectHolders(log: SettledLog, client: string, name: string, now = new Date()): Promise<Row[]> {
  const slices: Row[][] = [];
  for (let after: string | undefined = ''; after !== undefined; await pace()) {
    const [conditions, parameters] = where(holdersOf(client, name), ['id > ?', after]);
    const rows: Row[] = await log.all(
      `SELECT id, ${HOLDER_COLUMNS}, only_wrote AS "onlyWrote", CASE WHEN ${ACTIVE_KEY} THEN 1 ELSE 0 END AS "activeKey"
       FROM holders h ${conditions} ORDER BY id LIMIT ${SLICE}`,
      [now, ...parameters],
    );
    slices.push(rows);
    after = rows[SLICE - 1]?.id;
  }
  return slices.flat();
}

/** The actors whose newest version of one of a template's parts is not the current one. */
async function withOldParts(store: Store, log: SettledLog, client: KnownClient, name: string): Promise<Set<string>> {
  const view = ClientView.outside(store, client, (await includesOf(readerOf(store), client)).clients);
  await view.load([name]);
  const actors = new Set<string>();
  for (const { home, row } of view.heldFor([name]).slice(1)) {
    const current = await sameVersions(log, row);
    for (const { actor, version } of await selectHolders(log, home.name, row.name))
      if (!current.has(version)) actors.add(actor);
  }
  return actors;
}

/** Everyone who has had a secret. `seen` tells the holdings of other secrets that the caller may know of. */
export async function workOutHolders(
  store: Store,
  client: KnownClient,
  secret: Secret,
  seen: (holding: HoldingRow) => boolean,
): Promise<{ standings: Standing[]; instances: InstanceOf[]; syncsBehind: number }> {
  const { name, version: newest, deletedAt } = secret;
  const log = await readLog(store);
  const now = deletedAt ? undefined : await digestNow(readerOf(store), client, name);
  const holdings = (now && (await holdingsOf(log, [now.digest])).get(now.digest)) ?? [];
  const versions = now ? await sameVersions(log, secret) : new Set();
  const oldParts = now && secret.digest === null ? await withOldParts(store, log, client, name) : new Set();
  // A version that has been removed for good is known by its holding alone.
  const markOf = (one: HolderRow | HoldingRow): string =>
    [one.client, one.name, one.actor, one.version, Number(one.at)].join();
  const marks = new Set(holdings.map(markOf));

  const found = new Map<string, Omit<Standing, 'running' | 'behind'>>();
  for (const row of await selectHolders(log, client.name, name)) {
    const { actor, actorName, version, at, activeKey } = row;
    const current = (versions.has(version) || marks.has(markOf(row))) && !oldParts.has(actor);
    found.set(actor, { actor, actorName, version, at, current, mustFetch: !current && activeKey === 1 });
  }
  for (const holding of secret.notSensitive ? [] : holdings.filter(seen)) {
    const { actor, at } = holding;
    const through = { client: holding.client, name: holding.name };
    if (!found.has(actor) && !actor.startsWith('leak:'))
      found.set(actor, { actor, actorName: null, version: newest, at, through, current: true, mustFetch: false });
  }

  const syncs = now ? await syncsCarrying(store, { clientId: client.id, name }) : new Map<string, boolean>();
  for (const holder of found.values())
    if (holder.actor.startsWith('sync:') && !holder.through) holder.current = syncs.get(holder.actor) ?? false;

  const instances = now ? await instancesUsing(store, client, name) : [];
  const running = new Map<string, InstanceOf[]>();
  for (const instance of instances) if (instance.running) addTo(running, instance.actor, instance);
  const standings = [...found.values()].map((holder) => {
    const own = running.get(holder.actor) ?? [];
    const behind = own.filter(({ current }) => !current).length;
    return { ...holder, current: holder.current && behind === 0, running: own.length, behind };
  });
  return { standings, instances, syncsBehind: [...syncs.values()].filter((current) => !current).length };
}
