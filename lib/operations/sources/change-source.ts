import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { storeDue } from '@/lib/operations/due/work-out-due';
import { noteIfGuarded } from '@/lib/operations/protection/note-override';
import { ClientView } from '@/lib/operations/secrets/client-view';
import { newId } from '@/lib/pure/crypto/id';
import { requireUnchanged } from '@/lib/pure/schemas/based-on';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { newSource, SourceRecord, SourceRef, sourceUpdate } from '@/lib/pure/schemas/sources';
import { withSslmode } from '@/lib/pure/source-url';
import { about } from '@/lib/store/chain/event';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Caller } from '@/lib/store/rights/caller';
import { reloadClient } from '@/lib/store/rights/find-client';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { freshKeyring, write } from '@/lib/store/write';
import { withLeaks } from './leaks';
import { toSourceRecord } from './list-sources';
import { refuseClashes } from './refuse-clashes';
import {
  aboutSource,
  allowOnSource,
  allowOnSources,
  boundTo,
  lookUpSource,
  openSettingsPlaintext,
  readSettings,
  refuseIfWorking,
  reloadSource,
  sealedSource,
  WITH_WORK,
  type OpenSettings,
} from './source-row';
import { sourceSecrets } from './source-secrets';

type NewSource = z.output<typeof newSource>;

const toSeconds = (hours: number | null | undefined): number | null | undefined => hours && Math.round(hours * 3600);

/** Writes only if no other source has appeared or moved since the accounts were checked. */
async function writeWithoutClash<T>(
  store: Store,
  settings: OpenSettings,
  exceptId: string | undefined,
  work: (tx: Transaction) => Promise<T>,
): Promise<T> {
  for (;;) {
    const seen = new Set(await refuseClashes(store, settings, exceptId));
    const done = await write(store, async (tx) => {
      const present = await tx.orm.source.findMany({ select: { settings: true } });
      return present.every((row) => seen.has(row.settings)) && { result: await work(tx) };
    });
    if (done) return done.result;
  }
}

/** The secrets need not exist. If they do, they keep their values until the first password rotation. */
async function takeSecrets(tx: Transaction, client: KnownClient, input: NewSource): Promise<void> {
  const view = await ClientView.within(tx, client);
  const taken = await sourceSecrets(tx.orm, client.id);
  await view.loadWritten([input.usernameSecret, input.passwordSecret]);
  for (const field of ['usernameSecret', 'passwordSecret'] as const) {
    const name = input[field];
    const held = view.get(input[field]);
    const refusal = (why: string): KeywardError => new KeywardError('conflict', `${name} ${why}.`, { field });
    if (taken.has(name)) throw refusal(`belongs to the source ${taken.get(name)}. Choose another name`);
    if (held?.row.template) throw refusal('is a template. Name a plain secret, and use that in the template');
    if (held && held.home.id !== client.id)
      throw refusal(`is included from ${held.home.name}. Create the source there`);
    const secret = await tx.orm.secret.findUnique({ where: { clientId_name: { clientId: client.id, name } } });
    if (secret) await storeDue(tx, { ...secret, changeBy: null, changeEveryDays: null }, '');
  }
}

/** It does not connect, and changes no password. */
export async function createSource(store: Store, caller: Caller, input: NewSource): Promise<SourceRecord> {
  const { name, usernameSecret, passwordSecret, everyDays, graceHours } = input;
  const event = { action: 'source.create', ...about.source(input.client, name) } as const;
  const client = await allowOnSources(store, caller, event.action, event);
  requireRecentSignIn(caller);
  if (usernameSecret === passwordSecret)
    throw new KeywardError('invalid_input', 'The user name and the password need a secret each.', {
      field: 'passwordSecret',
    });
  const stored = { adminUrl: input.adminUrl, users: input.users };
  const settings = readSettings(stored);
  const nameTaken = new KeywardError('conflict', `${client.name} has a source named ${name} already.`, {
    field: 'name',
  });
  if (await lookUpSource(store.db.orm, client, name)) throw nameTaken;
  return writeWithoutClash(store, settings, undefined, async (tx) => {
    await reloadClient(tx.orm, client);
    if (await lookUpSource(tx.orm, client, name)) throw nameTaken;
    if ((await tx.orm.source.count()) >= LIMITS.sources)
      throw new KeywardError('conflict', `There can be ${LIMITS.sources} sources.`);
    await takeSecrets(tx, client, input);
    await noteIfGuarded(tx, caller, client, `gave ${usernameSecret} and ${passwordSecret} to the new source ${name}`);
    const place = { id: newId(), clientId: client.id, usernameSecret, passwordSecret };
    const fresh = {
      name,
      everyDays,
      graceSeconds: toSeconds(graceHours),
      createdAt: tx.now,
      dismissed: '[]',
      steps: '[]',
    };
    const row = await tx.orm.source.create({
      data: { ...place, ...fresh, ...sealedSource.seal(tx.keyring, place.id, boundTo(place, stored)) },
      include: WITH_WORK,
    });
    tx.record(caller, {
      ...event,
      details: {
        kind: settings.server.kind,
        users: settings.users,
        usernameSecret,
        passwordSecret,
        everyDays,
        graceHours,
      },
    });
    return toSourceRecord(tx.sql, tx.keyring, row);
  });
}

export async function updateSource(
  store: Store,
  caller: Caller,
  input: z.output<typeof sourceUpdate>,
): Promise<SourceRecord> {
  const { sslmode, everyDays, graceHours } = input;
  const found = await allowOnSource(store, caller, 'source.update', input);
  requireRecentSignIn(caller);
  const before = openSettingsPlaintext(await freshKeyring(store), found);
  const adminUrl = sslmode ? withSslmode(input.adminUrl ?? before.adminUrl, sslmode) : input.adminUrl;
  const settings = adminUrl === undefined ? undefined : readSettings({ adminUrl, users: before.users });
  if (settings && settings.server.kind !== before.server.kind)
    throw new KeywardError('invalid_input', 'The admin URL must be for the same kind of database.', {
      field: 'adminUrl',
    });

  async function change(tx: Transaction): Promise<SourceRecord> {
    const place = await reloadSource(tx, found);
    if (input.basedOn) requireUnchanged(input.basedOn, await toSourceRecord(tx.sql, tx.keyring, place));
    const leaves = input.original === null;
    if (settings || leaves) {
      refuseIfWorking(place);
      if (input.adminUrl)
        await noteIfGuarded(tx, caller, found.client, `changed the admin URL of the source ${found.name}`);
      const kept = sealedSource.plaintext(tx.keyring, found);
      const original = leaves && kept.original ? { ...kept.original, closed: true as const } : kept.original;
      await sealedSource.update(tx, found, { ...kept, adminUrl: adminUrl ?? kept.adminUrl, original });
    }
    const data = {
      everyDays,
      graceSeconds: toSeconds(graceHours),
      ...(settings && { checkedAt: null }),
      ...(leaves && withLeaks(place, { original: undefined })),
    };
    const row = await tx.orm.source.update({ where: { id: found.id }, data, include: WITH_WORK });
    tx.record(caller, {
      action: 'source.update',
      ...aboutSource(row),
      details: { everyDays, graceHours, sslmode, newUrl: input.adminUrl && true, leftOriginal: leaves || undefined },
    });
    return toSourceRecord(tx.sql, tx.keyring, row);
  }
  return settings ? writeWithoutClash(store, settings, found.id, change) : write(store, change);
}

/** The accounts keep their passwords, and the two secrets become ordinary ones. */
export async function deleteSource(store: Store, caller: Caller, ref: SourceRef): Promise<void> {
  const found = await allowOnSource(store, caller, 'source.delete', ref);
  await write(store, async (tx) => {
    const row = await reloadSource(tx, found);
    refuseIfWorking(row);
    await tx.orm.source.delete({ where: { id: row.id } });
    tx.record(caller, {
      action: 'source.delete',
      ...aboutSource(row),
      details: { unretired: row.oldVersion !== null },
    });
  });
}
