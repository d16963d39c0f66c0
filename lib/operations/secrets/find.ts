import { chunks } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import type { SecretRef } from '@/lib/pure/schemas/secrets';
import type { Orm, Secret, Sql, SqlTime } from '@/lib/store/db/database';
import { among, where } from '@/lib/store/db/sql';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { shownName } from '@/lib/store/rights/find-client';
import { includesOf, type Reader } from './includes';

export function noSuchSecret({ client, name }: SecretRef, version?: number): KeywardError {
  return new KeywardError(
    'not_found',
    `${client} has no ${version ? `version ${version} of a ` : ''}secret named ${shownName(name)}.`,
  );
}

export async function findSecret(
  orm: Orm,
  client: KnownClient,
  name: string,
  state: 'live' | 'deleted' | 'any' = 'live',
): Promise<Secret> {
  const secret = await orm.secret.findUnique({ where: { clientId_name: { clientId: client.id, name } } });
  if (!secret || state === (secret.deletedAt ? 'live' : 'deleted')) throw noSuchSecret({ client: client.name, name });
  return secret;
}

export interface Head {
  id: string;
  /** The newest, also of a deleted secret. */
  version: number;
  live: boolean;
  /** The change that touched it last. */
  revision: number | null;
  /** It has a rule for when it is due, or a certificate. */
  ruled: boolean;
}
export type Heads = Map<string, Head>;

/** Where these secrets of a client's own stand. */
export async function findHeads(sql: Sql, client: KnownClient, names: string[]): Promise<Heads> {
  const heads: Heads = new Map();
  for (const some of chunks(names, 500)) {
    const [conditions, parameters] = where(['client_id = ?', client.id], among('name', some));
    const rows = await sql.all<
      Omit<Head, 'live' | 'ruled'> & { name: string; ruled: number; deletedAt: SqlTime | null }
    >(
      `SELECT id, name, version, revision, deleted_at AS "deletedAt",
         CASE WHEN due_at IS NULL AND change_by IS NULL THEN 0 ELSE 1 END AS ruled FROM secrets ${conditions}`,
      parameters,
    );
    for (const { name, deletedAt, ruled, ...head } of rows)
      heads.set(name, { ...head, live: deletedAt === null, ruled: ruled === 1 });
  }
  return heads;
}

/** `expected` is the version that an edit was based on, or 0 if the secret must not exist yet. */
export function requireVersion(
  { client, name }: SecretRef,
  head: Head | undefined,
  expected: number | undefined,
): void {
  const found = head?.live ? head.version : 0;
  if (expected === undefined || expected === found) return;
  const current = { client, name, version: found };
  if (expected === 0)
    throw new KeywardError('version_conflict', `A secret named ${name} exists already in ${client}.`, {
      field: 'name',
      current,
    });
  const now = found === 0 ? 'has been deleted' : `is now at version ${found}`;
  throw new KeywardError(
    'version_conflict',
    `${name} ${now}, and this change was based on version ${expected}. Look at it again before you write.`,
    { current },
  );
}

/** The included client whose secret a name means, unless the client has that name itself. */
export async function includedHomeOf(
  reader: Reader,
  client: KnownClient,
  name: string,
): Promise<KnownClient | undefined> {
  for (const home of [client, ...(await includesOf(reader, client)).clients.toReversed()])
    if ((await findHeads(reader.sql, home, [name])).get(name)?.live) return home === client ? undefined : home;
  return undefined;
}
