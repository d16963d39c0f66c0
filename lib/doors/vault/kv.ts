// The mount `secret`, of KV version 2. A client is a path, its secrets are the fields, and its revision is the version.
import { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import type { Exchange, Reply } from '@/lib/doors/api/exchange';
import { readJson } from '@/lib/doors/api/read-request';
import { putSecrets } from '@/lib/operations/changes/put-secrets';
import { listClients } from '@/lib/operations/clients/list-clients';
import { getClient } from '@/lib/operations/clients/summarize-clients';
import { fetchPlaintext } from '@/lib/operations/fetching/export-secrets';
import { parseScalarsAsText } from '@/lib/pure/formats/scalars-as-text';
import { writerFrom, type Writer } from '@/lib/pure/formats/write-lines';
import { byName } from '@/lib/pure/schemas/changes';
import { parse, type Page } from '@/lib/pure/schemas/common';
import { secretValue, type ClientRecord } from '@/lib/pure/schemas/secrets';
import type { Caller } from '@/lib/store/rights/caller';
import type { ClientState } from '@/lib/store/rights/find-client';
import { reachOf } from '@/lib/store/rights/reach';
import type { Store } from '@/lib/store/store';
import { textReply } from './reply';

export const MOUNT = {
  type: 'kv',
  path: 'secret/',
  options: { version: '2' },
  accessor: 'kv_keyward',
  description: 'Keyward’s clients',
  config: { default_lease_ttl: 0, max_lease_ttl: 0, force_no_cache: false },
  local: false,
  seal_wrap: false,
  external_entropy_access: false,
};

const versionOf = (time: string): object => ({ created_time: time, deletion_time: '', destroyed: false });

function metadataOf({ revision, updatedAt }: { revision: number; updatedAt: Date | number }): object {
  return { ...versionOf(new Date(updatedAt).toISOString()), custom_metadata: null, version: revision };
}

const writerFor = (client: ClientState): Writer =>
  writerFrom(([first]) => ({
    start: '{"data":{',
    write: ([name, value]) => `${name === first ? '' : ','}${JSON.stringify(name)}:${JSON.stringify(value)}`,
    end: `},"metadata":${JSON.stringify(metadataOf(client))}}`,
  }));

/** Only the newest version exists. */
export async function readData(store: Store, caller: Caller, client: string, exchange: Exchange): Promise<Reply> {
  const { version: wanted = '0' } = exchange.query;
  if (!/^\d+$/.test(wanted)) throw new KeywardError('invalid_input', 'The version is a whole number.');
  function check({ revision }: ClientState): void {
    if (Number(wanted) !== 0 && Number(wanted) !== revision)
      throw new KeywardError('not_found', `Only the newest version of this path, ${revision}, can be read.`);
  }
  const { plaintext } = await fetchPlaintext(store, caller, { client, format: 'vault' }, { writerFor, check });
  return textReply(exchange, plaintext);
}

export async function readMetadata(store: Store, caller: Caller, client: string): Promise<object> {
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

export async function listPaths(store: Store, caller: Caller): Promise<object> {
  if (caller.kind === 'key' && caller.client) {
    const [first, second] = (await reachOf(store, caller, 'client.view')).scopes;
    if (first?.clientId === caller.clientId && !second) return { keys: [caller.client] };
  }
  const keys: string[] = [];
  for (let cursor: string | null | undefined; cursor !== null;) {
    const page: Page<ClientRecord> = await listClients(store, caller, { limit: 1000, cursor });
    keys.push(...page.items.map(({ name }) => name));
    cursor = page.nextCursor;
  }
  if (keys.length === 0) throw new KeywardError('not_found', 'There are no clients yet.');
  return { keys };
}

const CAS_RULE = 'cas is a version, as a whole number.';
const options = z.object({ cas: z.string(CAS_RULE).regex(/^\d+$/, CAS_RULE).transform(Number).nullish() }).nullish();
const replacement = z.object({ data: byName(secretValue, {}), options });
/** A JSON merge patch (RFC 7396), in which null deletes. */
const patch = z.object({ data: byName(secretValue.nullable(), {}), options });

export async function writeData(store: Store, caller: Caller, client: string, { incoming }: Exchange): Promise<object> {
  const replace = incoming.method !== 'PATCH';
  const body = parse(replace ? replacement : patch, await readJson(incoming, parseScalarsAsText));
  if (!body.data) throw new KeywardError('invalid_input', 'No data provided. The body is {"data": {"NAME": "value"}}.');
  const expectedRevision = body.options?.cas ?? undefined;
  return metadataOf(
    await putSecrets(store, caller, { client, plaintexts: new Map(body.data), replace, expectedRevision }),
  );
}
