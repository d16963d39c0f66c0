import { ClientView } from '@/lib/operations/secrets/client-view';
import { includersOf, includesOf, readerOf } from '@/lib/operations/secrets/includes';
import type { KeyUpstreamChoice } from '@/lib/pure/presets';
import { toPage, type Page, type Paging } from '@/lib/pure/schemas/common';
import type { UpstreamRecord } from '@/lib/pure/schemas/upstreams';
import type { Upstream } from '@/lib/store/db/database';
import { selectSigned } from '@/lib/store/keyring/signed-columns';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { reachOf } from '@/lib/store/rights/reach';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { freshKeyring, write } from '@/lib/store/write';
import { credentialPlaintext, isLasting } from './credential';
import { settingsOrNone, toUpstreamRecord, type Settings } from './upstream-row';

async function problemOf(tx: Transaction, settings: Settings): Promise<string | null> {
  try {
    await credentialPlaintext(tx, settings);
    return null;
  } catch (error) {
    if (isLasting(error)) return error.message;
    throw error;
  }
}

async function examine(tx: Transaction, row: Upstream): Promise<UpstreamRecord> {
  const { settings, readable } = settingsOrNone(tx.keyring, row);
  const client = await tx.orm.client.findUnique({ where: { id: settings.clientId }, select: { name: true } });
  const problem = readable
    ? await problemOf(tx, settings)
    : 'Its settings do not decrypt. Delete it and create it again.';
  return toUpstreamRecord(settings, row.createdAt, client?.name ?? null, problem);
}

/** By name. */
export async function listUpstreams(
  store: Store,
  caller: Caller,
  { cursor, limit }: Paging,
): Promise<Page<UpstreamRecord>> {
  await allow(store, caller, 'upstream.view');
  const names = await store.db.orm.upstream.findMany({
    where: { name: { gt: cursor } },
    orderBy: { name: 'asc' },
    take: limit + 1,
    select: { name: true },
  });
  const { items, nextCursor } = toPage(names, limit, ({ name }) => name);
  const records: UpstreamRecord[] = [];
  // One turn among the writers for each, so that a long list holds up none of them.
  for (const where of items)
    await write(store, async (tx) => {
      const row = await tx.orm.upstream.findUnique({ where });
      if (row) records.push(await examine(tx, row));
    });
  return { items: records, nextCursor };
}

/** The client that stores the credential, and all that include it. */
async function clientsWithCredential(store: Store, { clientId, secret }: Settings): Promise<string[]> {
  const [client] = await selectSigned(store.db.sql, 'client', 'WHERE r.id = ?', [clientId]);
  if (!client) return [];
  const view = ClientView.outside(store, client, (await includesOf(readerOf(store), client)).clients);
  await view.loadWritten([secret]);
  const home = view.get(secret)?.home ?? client;
  return [home, ...(await includersOf(readerOf(store), home))].map(({ name }) => name);
}

/** For a key's dialog: what the caller could give it. */
export async function listUpstreamChoices(store: Store, caller: Caller): Promise<KeyUpstreamChoice[]> {
  if (!(await reachOf(store, caller, 'upstream.update')).whole) return [];
  const rows = await store.db.orm.upstream.findMany({ orderBy: { name: 'asc' } });
  const keyring = await freshKeyring(store);
  const choices: KeyUpstreamChoice[] = [];
  for (const row of rows) {
    const { settings } = settingsOrNone(keyring, row);
    choices.push({ name: row.name, preset: settings.preset, readableIn: await clientsWithCredential(store, settings) });
  }
  return choices;
}
