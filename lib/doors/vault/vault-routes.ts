import { KeywardError } from '@/lib/base/errors';
import { json, type Exchange, type Reply, type Services } from '@/lib/doors/api/exchange';
import { presentedKey, withKey } from '@/lib/doors/api/with-key';
import type { Admitted } from '@/lib/operations/keys/gate';
import { logOut } from '@/lib/operations/logins/end-short-key';
import { parse } from '@/lib/pure/schemas/common';
import { clientRef } from '@/lib/pure/schemas/secrets';
import type { Store } from '@/lib/store/store';
import { listPaths, MOUNT, readData, readMetadata, writeData } from './kv';
import { authReply, dataReply } from './reply';
import { describeStatus } from './status';
import { createToken, logInByRole, lookUpSelf, renewSelf, TOKEN_HEADER } from './tokens';

const isWrite = (method: string): boolean => method === 'POST' || method === 'PUT';

function clientAt(path: string, kind: 'data' | 'metadata'): string | undefined {
  const [mount, found, client, ...deeper] = path.split('/');
  return mount === 'secret' && found === kind && client && deeper.length === 0
    ? parse(clientRef, { client }).client
    : undefined;
}

async function read(store: Store, admitted: Admitted, path: string, exchange: Exchange): Promise<Reply> {
  const { caller } = admitted;
  const { list = '' } = exchange.query;
  if (path === 'auth/token/lookup-self') return dataReply(exchange, lookUpSelf(admitted, exchange));
  if (/^sys\/internal\/ui\/mounts\/secret(\/|$)/.test(path)) return dataReply(exchange, MOUNT);
  if (/^(true|1)$/i.test(list)) {
    if (path === 'secret/metadata') return dataReply(exchange, await listPaths(store, caller));
  } else {
    const data = clientAt(path, 'data');
    const metadata = clientAt(path, 'metadata');
    if (data) return readData(store, caller, data, exchange);
    if (metadata) return dataReply(exchange, await readMetadata(store, caller, metadata));
  }
  throw new KeywardError(
    'not_found',
    'Keyward serves only KV version 2, on the mount "secret", with one path for each client.',
  );
}

async function change(store: Store, admitted: Admitted, path: string, exchange: Exchange): Promise<Reply> {
  const { method = '' } = exchange.incoming;
  if (isWrite(method)) {
    if (path === 'auth/token/renew-self') return authReply(exchange, renewSelf(admitted, exchange));
    if (path === 'auth/token/create') return authReply(exchange, await createToken(store, admitted, exchange));
    if (path === 'auth/token/revoke-self') return logOut(store, admitted.caller).then(() => ({ status: 204 }));
  }
  const client = (isWrite(method) || method === 'PATCH') && clientAt(path, 'data');
  if (client) return dataReply(exchange, await writeData(store, admitted.caller, client, exchange));
  return json(
    {
      errors: [
        'Keyward takes writes and patches of secret/data/<client>. Do the rest through /api/v1 or the dashboard.',
      ],
    },
    405,
  );
}

export async function serveVault(services: Services, exchange: Exchange): Promise<Reply> {
  const { store } = services;
  const { method = '', headers } = exchange.incoming;
  const path = exchange.path.slice('/v1/'.length).replace(/\/+$/, '');
  const reads = method === 'GET' || method === 'HEAD';
  if (reads && /^sys\/(health|seal-status|leader)$/.test(path)) return json(await describeStatus(store, path));
  // What is wrapped is meant for other eyes than the caller's, who must not get it bare instead.
  if (!/^(0[smh]?)?$/.test(String(headers['x-vault-wrap-ttl'] ?? '')))
    throw new KeywardError('invalid_input', 'Keyward does not wrap responses. Leave out -wrap-ttl and VAULT_WRAP_TTL.');
  // node-vault's Kubernetes login has an empty mount.
  if (isWrite(method) && /^auth\/.*\/login$/.test(path)) return authReply(exchange, await logInByRole(store, exchange));
  return withKey(
    services,
    exchange,
    (admitted) => (reads ? read : change)(store, admitted, path, exchange),
    (request) => presentedKey(request, TOKEN_HEADER),
  );
}
