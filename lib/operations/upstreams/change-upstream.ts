import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { webUrl } from '@/lib/base/url';
import { newId } from '@/lib/pure/crypto/id';
import { BY_HAND, PRESETS } from '@/lib/pure/presets';
import { requireUnchanged } from '@/lib/pure/schemas/based-on';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { NewUpstream, UpstreamRecord, upstreamUpdate } from '@/lib/pure/schemas/upstreams';
import { refuseAddress } from '@/lib/store/outside/call-out';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { lookUpClient, noSuchClient } from '@/lib/store/rights/find-client';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { credentialPlaintext } from './credential';
import { takeFromKeys } from './key-upstreams';
import { aboutUpstream, findUpstream, sealedUpstream, toUpstreamRecord, type Settings } from './upstream-row';

function checkedUrl(text: string | undefined): string {
  const url = webUrl(text);
  if (!url || /[?#]/.test(url.href))
    throw new KeywardError(
      'invalid_input',
      'The base URL starts with https:// or http://, and has no user, password or query.',
      { field: 'baseUrl' },
    );
  refuseAddress(url, 'baseUrl');
  let { href } = url;
  while (href.endsWith('/')) href = href.slice(0, -1);
  return href;
}

async function idOfClient({ sql }: Transaction, name: string): Promise<string> {
  const client = await lookUpClient(sql, name);
  if (!client) throw noSuchClient(name);
  return client.id;
}

/** It fails unless the credential can be used. */
async function recordSaving(
  tx: Transaction,
  caller: Caller,
  action: 'upstream.create' | 'upstream.update',
  createdAt: Date,
  settings: Settings,
): Promise<UpstreamRecord> {
  const { client } = await credentialPlaintext(tx, settings);
  const { name, baseUrl, secret, header, paths } = settings;
  const details = { host: new URL(baseUrl).host, client: client.name, secret, header, paths };
  tx.record(caller, { action, ...aboutUpstream(name), client: client.name, details });
  return toUpstreamRecord(settings, createdAt, client.name, null);
}

export async function createUpstream(store: Store, caller: Caller, input: NewUpstream): Promise<UpstreamRecord> {
  await allow(store, caller, 'upstream.create');
  // Whoever chooses where a secret is sent can read it there.
  requireRecentSignIn(caller);
  const { name, secret, preset = null } = input;
  const usual = preset ? PRESETS[preset] : { ...BY_HAND, baseUrl: undefined };
  const { header = usual.header, prefix = usual.prefix, paths = usual.paths } = input;
  const baseUrl = checkedUrl(input.baseUrl ?? usual.baseUrl);
  return write(store, async (tx) => {
    if (await tx.orm.upstream.findUnique({ where: { name } }))
      throw new KeywardError('conflict', `An upstream named ${name} exists already.`, { field: 'name' });
    if ((await tx.orm.upstream.count()) >= LIMITS.upstreams)
      throw new KeywardError('conflict', `There can be ${LIMITS.upstreams} upstreams. Delete one first.`);
    const clientId = await idOfClient(tx, input.client);
    const settings = { name, preset, baseUrl, clientId, secret, header, prefix, paths };
    const id = newId();
    await tx.orm.upstream.create({
      data: { id, name, clientId, createdAt: tx.now, ...sealedUpstream.seal(tx.keyring, id, settings) },
    });
    return recordSaving(tx, caller, 'upstream.create', tx.now, settings);
  });
}

/** The keys that list it keep it. */
export async function updateUpstream(
  store: Store,
  caller: Caller,
  { name, client, basedOn, ...changes }: z.output<typeof upstreamUpdate>,
): Promise<UpstreamRecord> {
  await allow(store, caller, 'upstream.update');
  requireRecentSignIn(caller);
  return write(store, async (tx) => {
    const row = await findUpstream(tx.orm, name);
    const old = sealedUpstream.plaintext(tx.keyring, row);
    const holder = await tx.orm.client.findUnique({ where: { id: old.clientId }, select: { name: true } });
    requireUnchanged(basedOn, toUpstreamRecord(old, row.createdAt, holder?.name ?? null, null));
    const { secret = old.secret, header = old.header, prefix = old.prefix, paths = old.paths } = changes;
    const baseUrl = checkedUrl(changes.baseUrl ?? old.baseUrl);
    const clientId = client ? await idOfClient(tx, client) : old.clientId;
    const settings = { ...old, baseUrl, clientId, secret, header, prefix, paths };
    await sealedUpstream.update(tx, row, settings, { clientId });
    return recordSaving(tx, caller, 'upstream.update', row.createdAt, settings);
  });
}

export async function deleteUpstream(store: Store, caller: Caller, { name }: { name: string }): Promise<void> {
  await allow(store, caller, 'upstream.delete');
  const { id } = await write(store, async (tx) => {
    const row = await findUpstream(tx.orm, name);
    tx.record(caller, { action: 'upstream.delete', ...aboutUpstream(name) });
    return tx.orm.upstream.delete({ where: { id: row.id } });
  });
  await takeFromKeys(store, id);
}
