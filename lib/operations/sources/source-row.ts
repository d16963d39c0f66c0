import { KeywardError } from '@/lib/base/errors';
import { currentVersions, openVersionPlaintext } from '@/lib/operations/secrets/versions';
import { parseAccount, type Account } from '@/lib/pure/accounts';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import type { SourceRef, Step } from '@/lib/pure/schemas/sources';
import { parseSourceUrl, type SourceServer } from '@/lib/pure/source-url';
import { about, type ClientSubject } from '@/lib/store/chain/event';
import type { Connection, Orm, Prisma, Source, Sql } from '@/lib/store/db/database';
import { among } from '@/lib/store/db/sql';
import type { Keyring } from '@/lib/store/keyring/keyring';
import { requirePlaintext } from '@/lib/store/keyring/seal-value';
import { sealedSettings } from '@/lib/store/keyring/sealed-settings';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { allow, allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { shownName } from '@/lib/store/rights/find-client';
import type { Store } from '@/lib/store/store';

export const WITH_WORK = { client: true, work: true } as const;
export type SourceRow = Prisma.SourceGetPayload<{ include: typeof WITH_WORK }>;

export interface Settings {
  adminUrl: string;
  users: string[];
}

type Place = Pick<Source, 'clientId' | 'usernameSecret' | 'passwordSecret'>;

/** It is sealed with the settings, so that no change to the database can have a new password published elsewhere. */
const bindingOf = (place: Place): string => `${place.clientId}/${place.usernameSecret}/${place.passwordSecret}`;

export const sealedSource = sealedSettings<'source', Settings & { boundTo: string }, Source>(
  'source',
  ({ name }) => `The source ${name}`,
  ({ boundTo }, row) => boundTo === bindingOf(row),
);

export const boundTo = (place: Place, { adminUrl, users }: Settings): Settings & { boundTo: string } => ({
  adminUrl,
  users,
  boundTo: bindingOf(place),
});

export interface OpenSettings extends Settings {
  server: SourceServer;
  accounts: Account[];
}

export function readSettings({ adminUrl, users }: Settings): OpenSettings {
  const server = parseSourceUrl(adminUrl);
  return { adminUrl, users, server, accounts: users.map((user) => parseAccount(server.kind, user)) };
}

export function openSettingsPlaintext(keyring: Keyring, row: Source): OpenSettings {
  return readSettings(sealedSource.plaintext(keyring, row));
}

export interface Turn {
  /** Unless the two secrets are missing, or name an account from before the source. */
  published?: { account: Account; password: string; version: number };
  /** The next password goes to this one. */
  idle: Account;
}

/** Whose turn it is follows from the secrets alone, so it is right after a restore too. */
export async function turnPlaintext(
  sql: Sql,
  keyring: Keyring,
  row: Source,
  { accounts }: OpenSettings,
): Promise<Turn> {
  const names = [row.usernameSecret, row.passwordSecret];
  const versions = await currentVersions(sql, row.clientId, among('s.name', names));
  const [user, password] = names.map((name) => {
    const found = versions.find((one) => one.name === name);
    return found && { version: found.version, text: requirePlaintext(openVersionPlaintext(keyring, found), name) };
  });
  const account = accounts.find(({ name }) => name === user?.text.trim());
  const idle = accounts.find((other) => other !== account) as Account;
  return { idle, published: account && password && { account, password: password.text, version: password.version } };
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

/** No grant reaches a source, since it makes the server call out. */
export async function allowOnSources(
  store: Store,
  caller: Caller,
  action: AuditAction,
  subject: ClientSubject,
): Promise<KnownClient> {
  await allow(store, caller, action, subject);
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
