import { attempt, KeywardError } from '@/lib/base/errors';
import { pace } from '@/lib/base/pace';
import { parseSourceUrl, type SourceServer } from '@/lib/pure/source-url';
import { isSameHost, refuseAddress } from '@/lib/store/outside/call-out';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';
import { openSettingsPlaintext, type OpenSettings } from './source-row';

const bad = (message: string, code: 'invalid_input' | 'conflict' = 'invalid_input'): KeywardError =>
  new KeywardError(code, message, { field: 'users' });

async function isSameServer(one: SourceServer, other: SourceServer): Promise<boolean> {
  return one.kind === other.kind && one.address.port === other.address.port && isSameHost(one.host, other.host);
}

/**
 * Refuses an account whose password something else depends on. It asks DNS, so it runs outside the lock, and returns
 * the envelopes of the sources that it has looked at.
 */
export async function refuseClashes(
  store: Store,
  { server, accounts }: OpenSettings,
  exceptId?: string,
): Promise<string[]> {
  refuseAddress(server.address, 'adminUrl');
  const names = accounts.map(({ name }) => name);
  if (names[0] === names[1]) throw bad('The two accounts need different names.');
  if (names.includes(server.user)) throw bad(`${server.user} is the admin account itself. Use two others.`);
  for (const url of [store.config.databaseUrl, store.config.redisUrl]) {
    const own = url && attempt(() => parseSourceUrl(url.replace(/\?.*/, '')));
    if (own && names.includes(own.user) && (await isSameServer(own, server)))
      throw bad(`Keyward itself logs in as ${own.user}. Use two others.`);
  }
  const rows = await store.db.orm.source.findMany({ include: { client: true } });
  const keyring = await freshKeyring(store);
  for (const row of rows.filter(({ id }) => id !== exceptId)) {
    await pace();
    const other = attempt(() => openSettingsPlaintext(keyring, row));
    if (!other) continue;
    const theirs = other.accounts.map(({ name }) => name);
    const shared =
      [...names, server.user].find((name) => theirs.includes(name)) ?? names.find((name) => name === other.server.user);
    if (shared !== undefined && (await isSameServer(other.server, server)))
      throw bad(`The source ${row.name} of ${row.client.name} uses ${shared} already. Use other accounts.`, 'conflict');
  }
  return rows.map(({ settings }) => settings);
}
