import { KeywardError } from '@/lib/base/errors';
import { parseAccount, type Account } from '@/lib/pure/accounts';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import type { SourceRef, Step } from '@/lib/pure/schemas/sources';
import { parseSourceUrl, type SourceServer } from '@/lib/pure/source-url';
import { about, type ClientSubject } from '@/lib/store/chain/event';
import type { Connection, Orm, Prisma, Source } from '@/lib/store/db/database';
import type { Keyring } from '@/lib/store/keyring/keyring';
import { sealedSettings } from '@/lib/store/keyring/sealed-settings';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { refuseIfPaused } from '@/lib/store/pause';
import { allow, allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { shownName } from '@/lib/store/rights/find-client';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';

export const WITH_WORK = { client: true, work: true } as const;
export type SourceRow = Prisma.SourceGetPayload<{ include: typeof WITH_WORK }>;

/** The account that programs used before the source. */
export interface Original {
  account: string;
  /** As the secret for the user name had it. */
  user?: string;
  /** The versions that have its password: the password's secret, and URLs with the password written out. */
  values: { name: string; version: number }[];
  /** An upgrade has found it in the secrets' history, so it is ended only when it is asked for by name. */
  guessed?: true;
  /** Its password has ended, or is to be left alone. */
  closed?: true;
}

export interface Settings {
  adminUrl: string;
  users: string[];
  /** The account after which the two were made. */
  like?: string;
  /** The user name that was published before the present one. For AWS it is a key's id. */
  former?: string;
  original?: Original;
  /** An access key that Keyward has made and could not publish. */
  spare?: string;
}

type Place = Pick<Source, 'clientId' | 'usernameSecret' | 'passwordSecret'>;

/** It is sealed with the settings, so that no change to the database can have a new password published elsewhere. */
const bindingOf = (place: Place): string => `${place.clientId}/${place.usernameSecret}/${place.passwordSecret}`;

export const sealedSource = sealedSettings<'source', Settings & { boundTo: string }, Source>(
  'source',
  ({ name }) => `The source ${name}`,
  ({ boundTo }, row) => boundTo === bindingOf(row),
);

export const boundTo = (place: Place, settings: Settings): Settings & { boundTo: string } => ({
  ...settings,
  boundTo: bindingOf(place),
});

export interface OpenSettings extends Settings {
  server: SourceServer;
  accounts: Account[];
}

export function readSettings(settings: Settings): OpenSettings {
  const server = parseSourceUrl(settings.adminUrl);
  return { ...settings, server, accounts: settings.users.map((user) => parseAccount(server.kind, user)) };
}

export function openSettingsPlaintext(keyring: Keyring, row: Source): OpenSettings {
  return readSettings(sealedSource.plaintext(keyring, row));
}

/** Changes a part of the settings, within a write. */
export async function amendSettings(
  tx: Transaction,
  source: { id: string },
  changes: Partial<Settings>,
): Promise<void> {
  const row = await reloadSource(tx, source);
  await sealedSource.update(tx, row, { ...sealedSource.plaintext(tx.keyring, row), ...changes });
}

export const stepsOf = ({ steps }: Source): Step[] => JSON.parse(steps) as Step[];
export const aboutSource = ({ client, name }: SourceRow): ClientSubject => about.source(client.name, name);

export async function reloadSource({ orm }: Connection, { id }: { id: string }): Promise<SourceRow> {
  const row = await orm.source.findUnique({ where: { id }, include: WITH_WORK });
  if (!row) throw new KeywardError('conflict', 'The source has just been changed or deleted. Look at it again.');
  return row;
}

export function refuseIfWorking(row: SourceRow): void {
  if (row.work)
    throw new KeywardError('conflict', `A password of ${row.name} is being changed. Wait until that has ended.`);
}

const WITHOUT_CALLING_OUT = ['source.view', 'source.create', 'source.update', 'source.delete', 'source.dismiss'];

/** No grant reaches a source, since it makes the server call out. */
export async function allowOnSources(
  store: Store,
  caller: Caller,
  action: AuditAction,
  subject: ClientSubject,
): Promise<KnownClient> {
  await allow(store, caller, action, subject);
  if (!WITHOUT_CALLING_OUT.includes(action)) await refuseIfPaused(store.db, 'connects to no source');
  return allowOnClient(store, caller, action, subject);
}

export function lookUpSource(orm: Orm, client: KnownClient, name: string): Promise<SourceRow | null> {
  return orm.source.findUnique({ where: { clientId_name: { clientId: client.id, name } }, include: WITH_WORK });
}

export async function allowOnSource(
  store: Store,
  caller: Caller,
  action: AuditAction,
  ref: SourceRef,
): Promise<SourceRow> {
  const client = await allowOnSources(store, caller, action, about.source(ref.client, ref.name));
  const row = await lookUpSource(store.db.orm, client, ref.name);
  if (!row) throw new KeywardError('not_found', `${client.name} has no source named ${shownName(ref.name)}.`);
  return row;
}
