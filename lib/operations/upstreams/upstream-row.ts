import { KeywardError } from '@/lib/base/errors';
import { BY_HAND, type Preset } from '@/lib/pure/presets';
import type { UpstreamRecord } from '@/lib/pure/schemas/upstreams';
import type { Subject } from '@/lib/store/chain/event';
import type { Orm, Upstream } from '@/lib/store/db/database';
import type { Keyring } from '@/lib/store/keyring/keyring';
import { sealedSettings } from '@/lib/store/keyring/sealed-settings';
import { shownName } from '@/lib/store/rights/find-client';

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

export const sealedUpstream = sealedSettings<'upstream', Settings, Sealed>(
  'upstream',
  ({ name }) => `The upstream ${name}`,
  (settings, row) => settings.name === row.name && settings.clientId === row.clientId,
);

export const aboutUpstream = (name: string): Subject => ({ target: `upstream:${name}` });

export function settingsOrNone(keyring: Keyring, row: Sealed): { settings: Settings; readable: boolean } {
  const settings = sealedUpstream.plaintextOrNone(keyring, row);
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
