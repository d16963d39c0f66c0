import { KeywardError } from '@/lib/base/errors';
import { json, jsonText, withKey, type Exchange, type Reply, type Services } from '@/lib/doors/api/exchange';
import type { Admitted } from '@/lib/operations/keys/gate';
import { fetchPlaintext } from '@/lib/operations/secrets/export-secrets';
import { listClients } from '@/lib/operations/secrets/list-clients';
import { getClient } from '@/lib/operations/secrets/summarize-clients';
import { writerFrom } from '@/lib/pure/formats/write-lines';
import { parse, type Page } from '@/lib/pure/schemas/common';
import { clientRef, type ClientRecord } from '@/lib/pure/schemas/secrets';
import type { KeyCaller } from '@/lib/store/caller';
import { promptly } from '@/lib/store/db/errors';
import { reachOf } from '@/lib/store/reach';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';

/** Some clients choose features by the server's version. This is one whose KV read API is the one served here. */
const COMPATIBLE_WITH = '1.15.0+keyward';
const IDENTITY = {
  initialized: true,
  sealed: false,
  version: COMPATIBLE_WITH,
  cluster_name: 'keyward',
  cluster_id: '',
};

const noSuchPath = (): KeywardError =>
  new KeywardError('not_found', 'Keyward serves only the KV version 2 read API, on the mount "secret".');
const versionOf = (time: string): object => ({ created_time: time, deletion_time: '', destroyed: false });

/** Vault has no 401: a bad token is 403. */
export function vaultError({ status, message }: KeywardError): Reply {
  const denied = status === 401 || status === 403;
  return json({ errors: denied ? ['permission denied', message] : [message] }, denied ? 403 : status);
}

/** Vault's reply, as the text before and after its `data`. */
function replyAround({ requestId }: Exchange): [string, string] {
  const before = `{"request_id":"${requestId}","lease_id":"","renewable":false,"lease_duration":0,"data":`;
  return [before, ',"wrap_info":null,"warnings":null,"auth":null}'];
}

/** A client is a path, and only its newest version exists. */
async function readData(store: Store, caller: KeyCaller, client: string, exchange: Exchange): Promise<Reply> {
  const { version: wanted = '0' } = exchange.query;
  if (!/^\d+$/.test(wanted)) throw new KeywardError('invalid_input', 'The version is a whole number.');
  const [before, after] = replyAround(exchange);
  const { plaintext } = await fetchPlaintext(store, caller, { client, format: 'vault' }, ({ revision, updatedAt }) => {
    if (Number(wanted) !== 0 && Number(wanted) !== revision)
      throw new KeywardError('not_found', `Only the newest version of this path, ${revision}, can be read.`);
    const metadata = { ...versionOf(new Date(updatedAt).toISOString()), custom_metadata: null, version: revision };
    return writerFrom(([first]) => ({
      start: `${before}{"data":{`,
      write: ([name, value]) => `${name === first ? '' : ','}${JSON.stringify(name)}:${JSON.stringify(value)}`,
      end: `},"metadata":${JSON.stringify(metadata)}}${after}`,
    }));
  });
  return jsonText(plaintext);
}

async function readMetadata(store: Store, caller: KeyCaller, client: string): Promise<object> {
  const { revision, createdAt, updatedAt } = await getClient(store, caller, { client });
  const settings = { cas_required: false, custom_metadata: null, delete_version_after: '0s', max_versions: 1 };
  return {
    ...settings,
    created_time: createdAt,
    updated_time: updatedAt,
    current_version: revision,
    oldest_version: revision,
    versions: { [revision]: versionOf(updatedAt) },
  };
}

async function listPaths(store: Store, caller: KeyCaller): Promise<object> {
  if (caller.client && (await reachOf(store, caller, 'client.view')).scopes.length === 1)
    return { keys: [caller.client] };
  const keys: string[] = [];
  for (let cursor: string | null | undefined; cursor !== null;) {
    const page: Page<ClientRecord> = await listClients(store, caller, { limit: 1000, cursor });
    keys.push(...page.items.map(({ name }) => name));
    cursor = page.nextCursor;
  }
  if (keys.length === 0) throw new KeywardError('not_found', 'There are no clients yet.');
  return { keys };
}

/** Vault puts the token itself in `id`. Here it is the key's id, so that a client which logs the answer leaks nothing. */
function describeToken({ caller, createdAt, expiresAt }: Admitted): object {
  const seconds = (milliseconds: number): number => Math.ceil(milliseconds / 1000);
  const [issued, expires] = [Number(createdAt), expiresAt === null ? null : Number(expiresAt)];
  return {
    ...{
      id: caller.id,
      accessor: caller.id,
      display_name: caller.label,
      policies: [caller.tier],
      meta: caller.client ? { client: caller.client } : null,
    },
    ...{
      creation_time: seconds(issued),
      issue_time: new Date(issued).toISOString(),
      expire_time: expires && new Date(expires).toISOString(),
    },
    ...{
      ttl: expires ? seconds(expires - Date.now()) : 0,
      creation_ttl: expires ? seconds(expires - issued) : 0,
      explicit_max_ttl: 0,
    },
    ...{ entity_id: '', num_uses: 0, orphan: true, path: 'auth/token/create', renewable: false, type: 'service' },
  };
}

async function read(store: Store, admitted: Admitted, path: string, exchange: Exchange): Promise<Reply> {
  const { query } = exchange;
  const reply = (data: object): Reply => jsonText(replyAround(exchange).join(JSON.stringify(data)));
  if (path === 'auth/token/lookup-self') return reply(describeToken(admitted));
  if (/^sys\/internal\/ui\/mounts\/secret(\/|$)/.test(path)) {
    const config = { default_lease_ttl: 0, max_lease_ttl: 0, force_no_cache: false };
    return reply({
      type: 'kv',
      path: 'secret/',
      options: { version: '2' },
      accessor: 'kv_keyward',
      description: 'Keyward’s clients',
      config,
      local: false,
      seal_wrap: false,
      external_entropy_access: false,
    });
  }
  const listing = query.list?.toLowerCase() === 'true' || query.list === '1';
  if (path === 'secret/metadata' && listing) return reply(await listPaths(store, admitted.caller));
  const [, kind, name] = /^secret\/(data|metadata)\/([^/]+)$/.exec(path) ?? [];
  if (!name || listing) throw noSuchPath();
  const { client } = parse(clientRef, { client: name });
  return kind === 'data'
    ? readData(store, admitted.caller, client, exchange)
    : reply(await readMetadata(store, admitted.caller, client));
}

export async function serveVault(services: Services, exchange: Exchange): Promise<Reply> {
  const path = exchange.path.slice('/v1/'.length).replace(/\/+$/, '');
  const reads = exchange.incoming.method === 'GET' || exchange.incoming.method === 'HEAD';
  if (reads && (path === 'sys/health' || path === 'sys/seal-status')) {
    await promptly(freshKeyring(services.store));
    if (path === 'sys/seal-status')
      return json({
        ...IDENTITY,
        type: 'shamir',
        t: 1,
        n: 1,
        progress: 0,
        nonce: '',
        build_date: '',
        migration: false,
        recovery_seal: false,
        storage_type: services.store.db.sql.dialect,
      });
    return json({
      ...IDENTITY,
      standby: false,
      performance_standby: false,
      replication_performance_mode: 'disabled',
      replication_dr_mode: 'disabled',
      server_time_utc: Math.floor(Date.now() / 1000),
    });
  }
  const serve = (admitted: Admitted): Reply | Promise<Reply> => {
    if (!reads)
      return json({ errors: ['Keyward’s Vault API is read-only. Write through /api/v1 or the dashboard.'] }, 405);
    return read(services.store, admitted, path, exchange);
  };
  return withKey(services, exchange, serve, 'x-vault-token');
}
