import type { z } from 'zod';
import { findHeads, includedHomeOf, requireVersion } from '@/lib/operations/secrets/find';
import type { secretWrite, WrittenSecret } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { applyChanges } from './apply-changes';

export async function writeSecret(
  store: Store,
  caller: Caller,
  input: z.output<typeof secretWrite>,
): Promise<WrittenSecret> {
  const { name, value: plaintext, template = false, note } = input;
  const client = await allowOnClient(store, caller, 'secret.write', about.secret(input.client, name));
  return write(store, async (tx) => {
    const head = (await findHeads(tx.sql, client, [name])).get(name);
    requireVersion(input, head, input.expectedVersion);
    const overrides = client.includeCount > 0 && !head?.live && (await includedHomeOf(tx, client, name))?.name;
    await applyChanges(store, tx, caller, { client, kind: 'edit', writes: [{ name, plaintext, template, note }] });
    return { name, version: (head?.version ?? 0) + 1, ...(overrides && { overrides }) };
  });
}
