import { attempt, KeywardError } from '@/lib/base/errors';
import { BY_HAND, type Preset } from '@/lib/pure/presets';
import type { UpstreamRecord } from '@/lib/pure/schemas/upstreams';
import type { Orm, Upstream } from '@/lib/store/db/database';
import type { Keyring } from '@/lib/store/keyring/keyring';
import { openPlaintext, requirePlaintext, rowContext, sealValue } from '@/lib/store/keyring/seal-value';
import { shownName } from '@/lib/store/rights/find-client';

/** All of it is in one envelope, so no change to the database can send a credential elsewhere, or send another one. */
export interface Settings {
  name: string;
  preset: Preset | null;
  /** With no slash at its end. */
  baseUrl: string;
  clientId: string;
  secret: string;
  header: string;
  prefix: string;
  paths: string[];
}

type Sealed = Pick<Upstream, 'id' | 'name' | 'clientId' | 'settings'>;

const contextOf = (id: string): string => rowContext('upstreams', id, 'settings');

export function sealUpstream(keyring: Keyring, id: string, settings: Settings): Omit<Upstream, 'createdAt'> {
  const { name, clientId } = settings;
  const sealed = sealValue(keyring, JSON.stringify(settings), contextOf(id));
  return { id, name, clientId, settings: sealed, keyVersion: keyring.current };
}

export function upstreamPlaintext(keyring: Keyring, row: Sealed): Settings {
  const what = `The upstream ${row.name}`;
  const settings = JSON.parse(
    requirePlaintext(openPlaintext(keyring, row.settings, contextOf(row.id)), what),
  ) as Settings;
  if (settings.name === row.name && settings.clientId === row.clientId) return settings;
  throw new KeywardError('does_not_decrypt', `${what} was changed in the database, and not by Keyward.`);
}

/** For a list, which one damaged row must not take with it. */
export function settingsOrNone(keyring: Keyring, row: Sealed): { settings: Settings; readable: boolean } {
  const settings = attempt(() => upstreamPlaintext(keyring, row));
  const none = { ...BY_HAND, name: row.name, preset: null, baseUrl: '', clientId: '', secret: '', paths: [] };
  return { settings: settings ?? none, readable: settings !== undefined };
}

export function toUpstreamRecord(
  { name, preset, baseUrl, secret, header, prefix, paths }: Settings,
  createdAt: Date,
  client: string | null,
  problem: string | null,
): UpstreamRecord {
  return { name, preset, baseUrl, secret, header, prefix, paths, client, problem, createdAt: createdAt.toISOString() };
}

export async function findUpstream(orm: Orm, name: string): Promise<Upstream> {
  const row = await orm.upstream.findUnique({ where: { name } });
  if (row?.name === name) return row;
  throw new KeywardError('not_found', `There is no upstream named ${shownName(name)}.`, { field: 'upstreams' });
}
