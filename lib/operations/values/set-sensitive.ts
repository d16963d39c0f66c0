import type { z } from 'zod';
import { findSecret } from '@/lib/operations/secrets/find';
import type { sensitiveMark } from '@/lib/pure/schemas/values';
import { about } from '@/lib/store/chain/event';
import { runAmong, selectAmong } from '@/lib/store/db/sql';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { SecretsChange } from '@/lib/store/kind';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';

/** Marks some of a client's own secrets, and records each. */
export async function markSensitive(
  tx: Transaction,
  caller: Caller,
  client: KnownClient,
  names: string[],
  sensitive: boolean,
): Promise<void> {
  const mark = `UPDATE secrets SET not_sensitive = ${sensitive ? 'NULL' : 'TRUE'}`;
  await runAmong(tx.sql, mark, ['name', names], ['client_id = ?', client.id]);
  for (const name of names)
    tx.record(caller, { action: 'secret.sensitive', ...about.secret(client.name, name), details: { sensitive } });
}

export async function setSensitive(
  store: Store,
  caller: Caller,
  { client: clientName, name, sensitive }: z.output<typeof sensitiveMark>,
): Promise<{ name: string; sensitive: boolean }> {
  const client = await allowOnClient(store, caller, 'secret.sensitive', about.secret(clientName, name));
  await write(store, async (tx) => {
    const { notSensitive } = await findSecret(tx.orm, client, name);
    if (sensitive === Boolean(notSensitive)) await markSensitive(tx, caller, client, [name], sensitive);
  });
  return { name, sensitive };
}

/** The mark goes with a secret to its new name. */
export async function carryMarks(
  tx: Transaction,
  caller: Caller,
  { client, renamings = [] }: SecretsChange,
): Promise<void> {
  const newNames = new Map(renamings);
  const start = 'SELECT name FROM secrets';
  const marked = await selectAmong<{ name: string }>(
    tx.sql,
    start,
    ['name', [...newNames.keys()]],
    ['client_id = ? AND not_sensitive = ?', client.id, true],
  );
  await markSensitive(
    tx,
    caller,
    client,
    marked.flatMap(({ name }) => newNames.get(name) ?? []),
    false,
  );
}
