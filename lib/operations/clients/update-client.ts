import type { z } from 'zod';
import { warnOfFewApprovers } from '@/lib/operations/protection/approvers';
import { setProtection } from '@/lib/operations/protection/set-protection';
import { includesOf, readerOf } from '@/lib/operations/secrets/includes';
import { requireUnchanged } from '@/lib/pure/schemas/based-on';
import type { clientUpdate, UpdatedClient } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { allow, allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { lookUpClient } from '@/lib/store/rights/find-client';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { loadClientRecord } from './client-record';
import { labelClient } from './label-client';
import { allowIncluding, setIncludes } from './set-includes';

/** Keeping or dropping an include takes `manage` on the client alone. A new one takes it on both. */
async function allowIncludes(
  store: Store,
  caller: Caller,
  name: string,
  names: string[],
): Promise<{ client: KnownClient; includes: KnownClient[]; kept: KnownClient[] }> {
  const client = await allowOnClient(store, caller, 'client.include', about.client(name));
  const kept = (await includesOf(readerOf(store), client)).clients.filter((one) => names.includes(one.name));
  const includes: KnownClient[] = [];
  for (const wanted of names)
    includes.push(kept.find((one) => one.name === wanted) ?? (await allowIncluding(store, caller, wanted)));
  return { client, includes, kept };
}

/** Changes a client's labels, includes and protection, or some of them. */
export async function updateClient(
  store: Store,
  caller: Caller,
  { client: name, includes, basedOn, protected: protect, ...labels }: z.output<typeof clientUpdate>,
): Promise<UpdatedClient> {
  const relabels =
    (!includes && protect === undefined) || labels.project !== undefined || labels.environment !== undefined;
  if (relabels) await allow(store, caller, 'client.update', about.client(name));
  if (protect !== undefined)
    await allow(store, caller, protect ? 'client.protect' : 'client.unprotect', about.client(name));
  const allowed = includes && (await allowIncludes(store, caller, name, includes));
  requireRecentSignIn(caller);
  return write(store, async (tx) => {
    const found = basedOn && (await lookUpClient(tx.sql, name));
    if (found) requireUnchanged(basedOn, await loadClientRecord(tx, found));
    let client = allowed && !relabels ? allowed.client : await labelClient(tx, caller, name, labels);
    if (protect === false) client = await setProtection(tx, caller, client, false);
    if (allowed) await setIncludes(store, tx, caller, allowed.client, allowed);
    if (protect) client = await setProtection(tx, caller, client, true);
    const warning = protect && (await warnOfFewApprovers(tx, client));
    return { ...(await loadClientRecord(tx, client)), ...(warning && { warning }) };
  });
}
