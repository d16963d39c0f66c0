import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { applyChanges } from '@/lib/operations/changes/apply-changes';
import { allNames, takeCopiesPlaintext } from '@/lib/operations/changes/copy-secrets';
import { createClient } from '@/lib/operations/clients/create-client';
import { allowIncluding, setIncludes } from '@/lib/operations/clients/set-includes';
import type { Held } from '@/lib/operations/secrets/client-view';
import { includesOf, readerOf, requireIncludes } from '@/lib/operations/secrets/includes';
import { parse } from '@/lib/pure/schemas/common';
import type { newEnvironment } from '@/lib/pure/schemas/projects';
import { newClient, type ClientRecord } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { reloadClient } from '@/lib/store/rights/find-client';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import type { Store } from '@/lib/store/store';

/** A new client of a project, with the names of another. Copying templates is a read, since one can hold a value. */
export async function createEnvironment(
  store: Store,
  caller: Caller,
  input: z.output<typeof newEnvironment>,
): Promise<ClientRecord> {
  const { project, environment, name = `${project}-${environment}`, from, values } = input;
  const reads = values || input.templates === true;
  const source = await allowOnClient(store, caller, reads ? 'secret.export' : 'client.view', about.client(from));
  if (source.project !== project)
    throw new KeywardError('invalid_input', `${from} is not in the project ${project}.`, { field: 'from' });
  const includes: KnownClient[] = [];
  if (input.includes)
    for (const included of (await includesOf(readerOf(store), source)).clients)
      includes.push(await allowIncluding(store, caller, included.name));
  if (reads || includes.length > 0) requireRecentSignIn(caller);

  return createClient(store, caller, parse(newClient, { name, project, environment }), async (tx, client) => {
    await reloadClient(tx.orm, source);
    await setIncludes(store, tx, caller, client, { includes });
    const names = await allNames(tx, input.includes ? [source] : [source, ...(await requireIncludes(tx, source))]);
    const wanted = (held: Held[]): Held[] => held.filter(({ row }) => values || row.template);
    const copies = reads ? await takeCopiesPlaintext(tx, caller, source, names, wanted) : [];
    const copied = new Map(copies.map((copy) => [copy.name, copy]));
    const writes = names.map((secret) => copied.get(secret) ?? { name: secret, plaintext: '', template: false });
    const action = 'secret.copy';
    const note = values ? '' : 'Names without values';
    const [{ revision, added, changed }] = await applyChanges(store, tx, caller, {
      client,
      kind: 'copy',
      partOf: action,
      note,
      writes,
    });
    if (added.length > 0)
      tx.record(caller, { action, ...about.client(client.name), details: { revision, added, changed } });
  });
}
