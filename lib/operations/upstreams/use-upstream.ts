import { batchedLookUp } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { HOUR } from '@/lib/base/time';
import type { KeyRights } from '@/lib/operations/keys/gate';
import { listedUpstreams } from '@/lib/operations/keys/key-record';
import { spellingsOf } from '@/lib/pure/gateway/blanker';
import { checkPath } from '@/lib/pure/gateway/path-rule';
import { about } from '@/lib/store/chain/event';
import { promptly } from '@/lib/store/db/errors';
import { placeholders } from '@/lib/store/db/sql';
import { refuse } from '@/lib/store/rights/allow';
import type { Caller, KeyCaller } from '@/lib/store/rights/caller';
import { oncePerStore, type Store } from '@/lib/store/store';
import { freshKeyring, write } from '@/lib/store/write';
import { credentialPlaintext, isLasting, type Credential } from './credential';
import { aboutUpstream, sealedUpstream, type Settings } from './upstream-row';

interface Row {
  id: string;
  name: string;
  clientId: string;
  settings: string;
  /** Of the client. It goes up with every change to a secret. */
  revision: number | null;
}

/** An upstream for as long as neither it nor its client changes. */
interface OpenUpstream {
  row: Row;
  settings: Settings;
  url: URL;
  /** Empty, or with no slash at its end. */
  basePath: string;
  credential?: Promise<Credential & { spellings: string[] }>;
}

/** What a caller asks for. The path is under the upstream's base, as they wrote it. */
export interface Aim {
  name: string;
  method: string;
  path: string;
}

export interface Permit {
  key: KeyCaller;
  upstream: OpenUpstream;
  /** Decoded, with the path of the base URL. */
  path: string;
}

const MOST_REMEMBERED = 20_000;

const stateOf = oncePerStore(({ db }) => ({
  /** Asked for every call, so that a change holds from the next one on every server. */
  lookUp: batchedLookUp('id', (wanted) =>
    promptly(
      db.direct.sql.all<Row>(
        `SELECT u.id, u.name, u.client_id AS "clientId", u.settings, c.revision
         FROM upstreams u LEFT JOIN clients c ON c.id = u.client_id WHERE u.id IN (${placeholders(wanted.length)})`,
        wanted,
      ),
    ),
  ),
  opened: new Map<string, OpenUpstream>(),
  recorded: new Map<string, { at: number; committed: Promise<void> }>(),
}));

function stillOpen(store: Store, row: Row): OpenUpstream | undefined {
  const old = stateOf(store).opened.get(row.id);
  const isSame =
    old?.row.settings === row.settings && old.row.revision === row.revision && old.row.clientId === row.clientId;
  return isSame ? old : undefined;
}

async function open(store: Store, row: Row): Promise<OpenUpstream> {
  const settings = sealedUpstream.plaintext(await promptly(freshKeyring(store)), row);
  const url = new URL(settings.baseUrl);
  // Calls that came together have all waited for the keyring, and must share one.
  const upstream = stillOpen(store, row) ?? { row, settings, url, basePath: url.pathname.replace(/\/$/, '') };
  stateOf(store).opened.set(row.id, upstream);
  return upstream;
}

export function refuseCall(store: Store, caller: Caller, name: string, why: string): Promise<never> {
  return refuse(store, caller, { action: 'upstream.call', ...aboutUpstream(name) }, new KeywardError('forbidden', why));
}

/** An upstream that the key does not list gets the same answer as one that does not exist. */
export async function allowCall(
  store: Store,
  { caller, upstreams }: KeyRights,
  { name, method, path }: Aim,
): Promise<Permit> {
  if (caller.kind !== 'key' || caller.shortKeyId)
    return refuseCall(store, caller, name, 'A short-lived key cannot call an upstream. Use an issued key.');
  const id = listedUpstreams(upstreams).get(name);
  const row = typeof id === 'string' ? await stateOf(store).lookUp(id) : undefined;
  if (!row) {
    stateOf(store).opened.delete(String(id));
    return refuseCall(
      store,
      caller,
      name,
      'This key may not call that upstream. An admin can add it to the key’s upstreams.',
    );
  }
  const upstream = stillOpen(store, row) ?? (await open(store, row));
  const checked = checkPath(upstream.settings.paths, method, path);
  if (typeof checked !== 'string') return refuseCall(store, caller, name, checked.refusal);
  return { key: caller, upstream, path: upstream.basePath + checked };
}

function recordUse(store: Store, { key, upstream }: Permit, { client, home, version }: Credential): Promise<void> {
  const { recorded } = stateOf(store);
  const { name, secret } = upstream.settings;
  const slot = `${key.id}/${upstream.row.id}/${home.id}/${secret}`;
  const last = recorded.get(slot);
  if (last && Math.abs(Date.now() - last.at) < HOUR) return last.committed;
  const details = { upstream: name, version, through: home.id === client.id ? undefined : client.name };
  const committed = store.writeShared((tx) =>
    tx.record(key, { action: 'secret.use', ...about.secret(home.name, secret), details }),
  );
  committed.catch(() => recorded.delete(slot));
  if (recorded.size > MOST_REMEMBERED) recorded.clear();
  recorded.set(slot, { at: Date.now(), committed });
  return committed;
}

/** For the upstream's header and nothing else. It returns once the key's use of the secret in this hour is on record. */
export async function useCredentialPlaintext(
  store: Store,
  permit: Permit,
): Promise<{ plaintext: string; spellings: string[] }> {
  const { upstream } = permit;
  upstream.credential ??= write(store, (tx) => credentialPlaintext(tx, upstream.settings)).then(
    (found) => ({ ...found, spellings: spellingsOf(found.plaintext) }),
    (cause: unknown) => {
      // Damage can be mended with no change to the client's revision.
      if (!isLasting(cause) || cause.code !== 'not_found') upstream.credential = undefined;
      if (!isLasting(cause)) throw cause;
      // The caller has no right to the secret's name.
      throw new KeywardError(
        'upstream_unusable',
        'This upstream has no usable credential. An admin sees why under Upstreams.',
        { cause },
      );
    },
  );
  const credential = await upstream.credential;
  await recordUse(store, permit, credential);
  return credential;
}
