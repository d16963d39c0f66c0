import { findSecret } from '@/lib/operations/secrets/find';
import { toPage, type Page } from '@/lib/pure/schemas/common';
import { cursorAt, type HolderRecord } from '@/lib/pure/schemas/holders';
import type { SecretRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import { holdersOf, HOLDING_COLUMNS, type Holding } from '@/lib/store/chain/note-holders';
import { among, where, type Condition } from '@/lib/store/db/sql';
import { readLog, type SettledLog } from '@/lib/store/log/read-log';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { findActors } from './actors';
import { isCurrent } from './same-value';

/** Who holds a secret is part of its history, so it takes the same right. */
async function allowOnSecret(
  store: Store,
  caller: Caller,
  ref: SecretRef,
): Promise<(version: number) => Promise<boolean>> {
  const client = await allowOnClient(store, caller, 'audit.view', about.secret(ref.client, ref.name));
  const { clientId, name, version: newest, deletedAt } = await findSecret(store.db.orm, client, ref.name, 'any');
  return async (version) => !deletedAt && isCurrent(store, { clientId, name, newest }, version);
}

async function currentAmong(versions: number[], holdsNow: (version: number) => Promise<boolean>): Promise<number[]> {
  const current: number[] = [];
  for (const version of new Set(versions)) if (await holdsNow(version)) current.push(version);
  return current;
}

function selectHolders(
  log: SettledLog,
  { client, name }: SecretRef,
  only: Condition,
  limit: number,
): Promise<Holding[]> {
  const [conditions, parameters] = where(holdersOf(client, name), only);
  return log.all(`SELECT ${HOLDING_COLUMNS} FROM holders h ${conditions} ORDER BY id LIMIT ${limit}`, parameters);
}

async function toRecords(store: Store, rows: Holding[], current: number[]): Promise<HolderRecord[]> {
  const actors = await findActors(
    store.db.orm,
    rows.map(({ actor }) => actor),
  );
  return rows.map(({ actor, actorName, version, at }) => ({
    actor,
    actorName: actors.get(actor)?.name ?? actorName,
    version,
    at: new Date(at).toISOString(),
    current: current.includes(version),
    active: actors.get(actor)?.active ?? false,
  }));
}

/** By actor. */
export async function listHolders(
  store: Store,
  caller: Caller,
  { cursor = '', limit, ...ref }: SecretRef & { cursor?: string; limit: number },
): Promise<Page<HolderRecord>> {
  const holdsNow = await allowOnSecret(store, caller, ref);
  const rows = await selectHolders(
    await readLog(store),
    ref,
    ['id > ?', `${ref.client}/${ref.name}/${cursor}`],
    limit + 1,
  );
  const { items, nextCursor } = toPage(rows, limit, ({ actor }) => cursorAt(actor));
  const current = await currentAmong(
    items.map(({ version }) => version),
    holdsNow,
  );
  return { items: await toRecords(store, items, current), nextCursor };
}

export interface HolderSummary {
  /** Those that matter most come first: active keys with an old value. */
  shown: HolderRecord[];
  total: number;
  /** Active keys with an old value, which may break if that is revoked. */
  behind: number;
}

const SHOWN = 50;
/** The condition that a holder is a key or a trust which could still fetch. */
export const ACTIVE_KEY = `(h.actor LIKE 'key:%' AND EXISTS (SELECT 1 FROM "keys" k
  WHERE k.id = substr(h.actor, 5) AND k.revoked_at IS NULL AND (k.expires_at IS NULL OR k.expires_at > ?))
  OR h.actor LIKE 'trust:%' AND EXISTS (SELECT 1 FROM trusts t WHERE t.id = substr(h.actor, 7)))`;

/** For a secret's panel. */
export async function summarizeHolders(store: Store, caller: Caller, ref: SecretRef): Promise<HolderSummary> {
  const holdsNow = await allowOnSecret(store, caller, ref);
  const log = await readLog(store);
  const count = (only?: Condition): Promise<{ version: number; holders: number }[]> => {
    const [conditions, parameters] = where(holdersOf(ref.client, ref.name), only);
    return log.all(`SELECT version, COUNT(*) AS holders FROM holders h ${conditions} GROUP BY version`, parameters);
  };
  const sum = (counts: { holders: number }[]): number => counts.reduce((all, { holders }) => all + holders, 0);
  const counts = await count();
  const current = await currentAmong(
    counts.map(({ version }) => version),
    holdsNow,
  );
  const [isNew, ...versions] = among('version', current);
  const [isBehind, ...parameters]: Condition = [`NOT (${isNew}) AND ${ACTIVE_KEY}`, ...versions, new Date()];
  const first = await selectHolders(log, ref, [isBehind, ...parameters], SHOWN);
  const others = await selectHolders(log, ref, [`NOT (${isBehind})`, ...parameters], SHOWN - first.length);
  return {
    shown: await toRecords(store, [...first, ...others], current),
    total: sum(counts),
    behind: sum(await count([isBehind, ...parameters])),
  };
}
