import type { z } from 'zod';
import { batched } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { NO_OVERLAY, overlayPlaintextWithin } from '@/lib/operations/personal/overlay';
import { appliesTo, findMark, type Owner } from '@/lib/operations/personal/personal-row';
import type { PlaintextSecret, secretRead } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import { MOST_UNITED, repeated } from '@/lib/store/db/sql';
import { requirePlaintext } from '@/lib/store/keyring/seal-value';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import { oncePerStore, type Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { ClientView } from './client-view';
import { noSuchSecret } from './find';
import { recordingFailure, recordReads, requireFilledPlaintext } from './release';
import { openFreshPlaintext, openVersionPlaintext, resealStale, VERSION_COLUMNS, type VersionRow } from './versions';

type Read = z.output<typeof secretRead> & { personal?: boolean };

const NUMBERED = `SELECT ${VERSION_COLUMNS} FROM secrets s
  JOIN client_secrets v ON v.client_id = s.client_id AND v.name = s.name AND v.version = ?
  WHERE s.client_id = ? AND s.name = ? AND s.deleted_at IS NULL`;

type Place = Pick<VersionRow, 'clientId' | 'name'>;
const placeOf = ({ clientId, name }: Place): string => `${clientId}/${name}`;
const NEWEST = `SELECT ${VERSION_COLUMNS} FROM secrets s
  JOIN client_secrets v ON v.client_id = s.client_id AND v.name = s.name AND v.version = s.version
  WHERE s.client_id = ? AND s.name = ? AND s.deleted_at IS NULL`;

/** Reads that arrive together share a query. */
const newestLookUp = oncePerStore(({ db }) =>
  batched(
    async (places: Place[]) => {
      const parameters = places.flatMap(({ clientId, name }) => [clientId, name]);
      const rows = await db.direct.sql.all<VersionRow>(repeated(NEWEST, places.length), parameters);
      const found = new Map(rows.map((row) => [placeOf(row), row]));
      return places.map((place) => found.get(placeOf(place)));
    },
    { most: MOST_UNITED },
  ),
);

/** The usual case needs one row, so it shares its commit with other reads. */
async function readPlain(
  store: Store,
  caller: Caller,
  { client, name }: Read,
  row: VersionRow,
): Promise<PlaintextSecret> {
  const opened = await openFreshPlaintext(store, row);
  let keyVersion = 0;
  await store.writeShared(async (tx) => {
    const reason = 'problem' in opened ? 'does_not_decrypt' : undefined;
    tx.record(caller, {
      action: 'secret.read',
      ...about.secret(client, name),
      outcome: reason && 'failed',
      details: { version: row.version, reason },
    });
    if ('problem' in opened) return;
    await resealStale(tx, [{ row, ...opened }]);
    keyVersion = tx.keyring.current;
  });
  return { name, value: requirePlaintext(opened, `${client}/${name}`), version: row.version, keyVersion };
}

function recordPersonal(tx: Transaction, caller: Caller, { client, name }: Read, names: string[]): void {
  for (const part of names) {
    const details = { via: part === name ? undefined : 'template' };
    tx.record(caller, { action: 'personal.read', ...about.secret(client, part), details });
  }
}

/** A template, an included secret or a personal value needs several rows, all as of one moment. */
async function readComposed(
  tx: Transaction,
  caller: Caller,
  input: Read,
  client: KnownClient,
  owner: Owner | undefined,
): Promise<PlaintextSecret> {
  const { name, version, raw } = input;
  const { plaintexts } = owner ? await overlayPlaintextWithin(tx, owner) : NO_OVERLAY;
  const own = plaintexts.get(name);
  if (own !== undefined) {
    recordPersonal(tx, caller, input, [name]);
    return { name, value: own, version: 0, keyVersion: tx.keyring.current, personal: [name] };
  }
  const view = (await ClientView.within(tx, client)).overlaid(plaintexts);
  await view.loadWritten([name]);
  let held = view.get(name);
  if (held && version && version !== held.row.version) {
    // Of an included secret there is only the newest version.
    const [old] = await tx.sql.all<VersionRow>(NUMBERED, [version, client.id, name]);
    if (old?.clientId !== client.id) throw noSuchSecret(input, version);
    view.put((held = { ...held, row: { ...held.row, ...old }, opened: openVersionPlaintext(tx.keyring, old) }));
  }
  if (!held) throw noSuchSecret(input, version);

  if (!raw) await view.load([name]);
  const via = (part: string): string | undefined => (part === name ? undefined : 'template');
  await recordReads(tx, caller, view, raw ? [held] : view.heldFor([name]), { via });
  const { template, from } = view.marksOf(held);
  if (from) tx.record(caller, { action: 'secret.read', ...about.secret(client.name, name), details: { from } });
  const value = raw ? requirePlaintext(held.opened, name) : requireFilledPlaintext(view, name);
  const personal = raw ? [] : view.personalIn(name);
  recordPersonal(tx, caller, input, personal);
  const marks = { template, from, ...(personal.length > 0 && { personal }) };
  return { name, value, version: held.row.version, keyVersion: tx.keyring.current, ...marks };
}

/** The value is returned only after the event that records the read has committed. */
export async function readSecretPlaintext(store: Store, caller: Caller, input: Read): Promise<PlaintextSecret> {
  const { name, version } = input;
  const event = { action: 'secret.read', ...about.secret(input.client, name) } as const;
  const client = await allowOnClient(store, caller, event.action, event);
  requireRecentSignIn(caller);
  const composed = (owner?: Owner): Promise<PlaintextSecret> =>
    write(store, (tx) => readComposed(tx, caller, input, client, owner)).catch(recordingFailure(store, caller, event));
  // A numbered version is one of the client's.
  const owner = version ? undefined : appliesTo(caller, client, input.personal);
  if (owner && (await findMark(store.db.sql, owner))) return composed(owner);

  const row = version
    ? (await store.db.sql.all<VersionRow>(NUMBERED, [version, client.id, name]))[0]
    : await newestLookUp(store)({ clientId: client.id, name });
  if (row && input.expectedVersion && row.version !== input.expectedVersion)
    throw new KeywardError('version_conflict', `${name} has changed, and is now at version ${row.version}.`);
  if (row?.clientId === client.id && !row.template) return readPlain(store, caller, input, row);
  // Asking for what is not there takes no turn among the writers.
  if (!row && client.includeCount === 0) throw noSuchSecret(input, version);
  return composed();
}
