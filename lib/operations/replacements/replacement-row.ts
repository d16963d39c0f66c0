import { KeywardError } from '@/lib/base/errors';
import type { HomePlace } from '@/lib/operations/holders/old-value';
import type { Probe } from '@/lib/pure/providers';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import type { ReplacementRecord } from '@/lib/pure/schemas/replacements';
import { about, type Happening } from '@/lib/store/chain/event';
import type { Replacement } from '@/lib/store/db/database';
import { sealedSettings } from '@/lib/store/keyring/sealed-settings';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { allowOnClient, allowSomewhere, refuse } from '@/lib/store/rights/allow';
import { type Caller, nameOf } from '@/lib/store/rights/caller';
import { type Reach, reachOf } from '@/lib/store/rights/reach';
import { clientsWithin } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { freshKeyring } from '@/lib/store/write';

/** It has both values until it ends, so that a probe and a rollback depend on no secret's history. */
export interface Values {
  old: string;
  new: string;
}

export interface OtherPlace extends HomePlace {
  /** The version that had the old value inside a longer text. */
  insideSince?: number;
}

export interface Settings extends Pick<ReplacementRecord, 'leaked' | 'provider' | 'revokeUrl' | 'createdBy'> {
  /** The first is the one from which it was started. */
  places: [HomePlace, ...HomePlace[]];
  /** Where else the old value was at the start. */
  others: OtherPlace[];
  /** By client: the revision that gave it the new value, or the proposal that was to. */
  steps?: Record<string, { revision: number } | { proposal: string }>;
  probe?: Probe;
  values?: Values;
  end?: { state: 'done' | 'rolled_back'; by: string; confirmed?: 'probe' | 'person' };
}

export const sealedReplacement = sealedSettings<'replacement', Settings, Replacement>(
  'replacement',
  () => 'The replacement',
  ({ end }, { endedAt }) => Boolean(end) === Boolean(endedAt),
);

const noSuchReplacement = (): KeywardError => new KeywardError('not_found', 'There is no such replacement.');

/** Whether a caller reaches the client with this id. */
export async function reachesClient(store: Store, reach: Reach): Promise<(place: { clientId: string }) => boolean> {
  const clients = reach.whole ? undefined : await clientsWithin(store, reach);
  return ({ clientId }) => clients?.has(clientId) ?? true;
}

/** It is hidden from whoever may see none of its places. */
export async function findReplacementPlaintext(
  store: Store,
  caller: Caller,
  action: AuditAction,
  id: string,
): Promise<{ row: Replacement; settings: Settings }> {
  await allowSomewhere(store, caller, action);
  const row = await store.db.orm.replacement.findUnique({ where: { id } });
  const settings = row && sealedReplacement.plaintext(await freshKeyring(store), row);
  const sees = await reachesClient(store, await reachOf(store, caller, 'replacement.view'));
  if (!row || !settings?.places.some(sees)) throw noSuchReplacement();
  return { row, settings };
}

export interface Open {
  row: Replacement;
  settings: Settings;
  values: Values;
  /** Those of its places that have not been deleted, by id. */
  clients: Map<string, KnownClient>;
}

/** To end one takes the right on every client that it has changed. */
export async function allowOnOpenPlaintext(
  store: Store,
  caller: Caller,
  action: AuditAction,
  id: string,
): Promise<Open> {
  const { row, settings } = await findReplacementPlaintext(store, caller, action, id);
  const ids = [...new Set(settings.places.map(({ clientId }) => clientId))];
  const existing = await store.db.orm.client.findMany({ where: { id: { in: ids } }, select: { id: true, name: true } });
  const may = await reachesClient(store, await reachOf(store, caller, action));
  // The refusal must not name a client that the caller cannot see.
  if (!existing.every(({ id: clientId }) => may({ clientId })))
    await refuse(
      store,
      caller,
      { action },
      new KeywardError('forbidden', 'It has places that you may not write. Ask an admin.'),
    );
  const clients = new Map<string, KnownClient>();
  for (const { name } of existing) {
    const client = await allowOnClient(store, caller, action, about.client(name));
    clients.set(client.id, client);
  }
  if (!settings.values) throw hasEnded();
  return { row, settings, values: settings.values, clients };
}

const hasEnded = (): KeywardError =>
  new KeywardError('conflict', 'That replacement has ended already. Look at it again.');

/** One event in the history of each place. */
export function recordOnPlaces(tx: Transaction, caller: Caller, { places }: Settings, happening: Happening): void {
  for (const { client, name } of places) tx.record(caller, { ...happening, ...about.secret(client, name) });
}

/** Both values leave the row. */
export async function endReplacement(
  tx: Transaction,
  caller: Caller,
  { row, settings }: Open,
  end: Omit<NonNullable<Settings['end']>, 'by'>,
): Promise<{ row: Replacement; settings: Settings }> {
  const now = await tx.orm.replacement.findUnique({ where: { id: row.id } });
  if (!now || now.endedAt) throw hasEnded();
  const ended = { ...settings, others: [], values: undefined, end: { ...end, by: nameOf(caller) } };
  return { row: await sealedReplacement.update(tx, now, ended, { endedAt: tx.now }), settings: ended };
}
