import { pace } from '@/lib/base/pace';
import { iso } from '@/lib/base/time';
import { readerOf } from '@/lib/operations/secrets/includes';
import { digestsNow } from '@/lib/operations/values/digests-now';
import { toPage, type Page, type Paging } from '@/lib/pure/schemas/common';
import type { ClientRef } from '@/lib/pure/schemas/secrets';
import type { SyncDetails, SyncRecord, SyncRef } from '@/lib/pure/schemas/syncs';
import { about } from '@/lib/store/chain/event';
import type { Prisma, Sync, SyncCopy } from '@/lib/store/db/database';
import type { Keyring } from '@/lib/store/keyring/keyring';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';
import { keyIn } from './ledger';
import {
  allowOnSync,
  allowOnSyncs,
  OF_CLIENT,
  omissionsOf,
  sealedSync,
  tagFor,
  whereOf,
  type SyncRow,
} from './sync-row';

const UNREADABLE = 'Its settings do not decrypt. Delete it, and create it again.';

export function stateOf(
  row: Pick<Sync, 'startedAt' | 'problem' | 'tag' | 'deployment'> & Pick<SyncRow, 'client'>,
): SyncRecord['state'] {
  if (!row.startedAt) return 'new';
  if (row.problem) return 'failing';
  return row.tag === tagFor(row.client) && !row.deployment ? 'current' : 'behind';
}

export function toSyncRecord(keyring: Keyring, row: SyncRow): SyncRecord {
  const settings = sealedSync.plaintextOrNone(keyring, row);
  return {
    id: row.id,
    client: row.client.name,
    name: row.name,
    kind: settings?.kind ?? null,
    target: settings?.target ?? {},
    where: settings ? whereOf(settings) : 'Unknown',
    baseUrl: settings?.baseUrl ?? null,
    names: settings?.names ?? [],
    hasDeployHook: Boolean(settings?.deployHook),
    state: settings ? stateOf(row) : 'failing',
    problem: settings ? row.problem : UNREADABLE,
    awaitsDeployment: row.deployment !== null,
    leftOutCount: omissionsOf(row).groups.reduce((sum, { names }) => sum + names.length, 0),
    pushedAt: iso(row.pushedAt),
    checkedAt: iso(row.checkedAt),
    nextAttemptAt: row.startedAt && row.problem ? iso(row.dueAt) : null,
    setUpBy: settings?.setUpBy.name ?? null,
    createdAt: row.createdAt.toISOString(),
  };
}

async function findRecords(
  store: Store,
  query: Pick<Prisma.SyncFindManyArgs, 'where' | 'take'>,
): Promise<SyncRecord[]> {
  const orderBy = [{ client: { name: 'asc' as const } }, { name: 'asc' as const }];
  const rows = await store.db.orm.sync.findMany({ ...query, orderBy, include: OF_CLIENT });
  const keyring = await freshKeyring(store);
  const records: SyncRecord[] = [];
  for (const row of rows) {
    records.push(toSyncRecord(keyring, row));
    await pace();
  }
  return records;
}

/** By name. */
export async function listSyncs(
  store: Store,
  caller: Caller,
  { client, cursor, limit }: ClientRef & Paging,
): Promise<Page<SyncRecord>> {
  const { id: clientId } = await allowOnSyncs(store, caller, 'sync.view', about.client(client));
  const records = await findRecords(store, { where: { clientId, name: { gt: cursor } }, take: limit + 1 });
  return toPage(records, limit, ({ name }) => name);
}

/** Of every client. There are at most `LIMITS.syncs`. */
export async function listAllSyncs(store: Store, caller: Caller): Promise<SyncRecord[]> {
  await allow(store, caller, 'sync.view');
  return findRecords(store, {});
}

/** It asks the platform nothing. */
export async function getSync(store: Store, caller: Caller, ref: SyncRef): Promise<SyncDetails> {
  const row = await allowOnSync(store, caller, 'sync.view', ref);
  const { orm } = store.db;
  const copies = await orm.syncCopy.findMany({ where: { syncId: row.id }, orderBy: { id: 'asc' } });
  const unsettled = await orm.syncValue.findMany({
    where: { syncId: row.id, state: { in: ['stored', 'foreign'] } },
    select: { copy: true, state: true },
  });
  const marks = new Set(unsettled.map(({ copy, state }) => `${state} ${copy}`));
  const now = (await digestsNow(readerOf(store), [row.client]))(row.clientId);
  function standingOf(copy: SyncCopy): SyncDetails['copies'][number]['state'] {
    if (copy.digest === null || marks.has(`foreign ${keyIn(copy)}`)) return 'unknown';
    if (copy.digest !== now.get(copy.name)?.digest) return 'behind';
    return marks.has(`stored ${keyIn(copy)}`) ? 'undeployed' : 'current';
  }
  return {
    ...toSyncRecord(await freshKeyring(store), row),
    copies: copies.map((copy) => ({ name: copy.name, state: standingOf(copy) })),
    leftOut: omissionsOf(row).groups,
  };
}
