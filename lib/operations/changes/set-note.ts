import type { z } from 'zod';
import { findSecret } from '@/lib/operations/secrets/find';
import { requireUnchanged } from '@/lib/pure/schemas/based-on';
import { secretNote } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';

export async function setNote(store: Store, caller: Caller, input: z.output<typeof secretNote>): Promise<void> {
  const subject = about.secret(input.client, input.name);
  const client = await allowOnClient(store, caller, 'secret.note', subject);
  await write(store, async (tx) => {
    const { id, note } = await findSecret(tx.orm, client, input.name);
    requireUnchanged(input.basedOn, { note });
    await tx.orm.secret.update({ where: { id }, data: { note: input.note } });
    // The text stays out of the log, which cannot be edited, in case someone has pasted a value into it.
    tx.record(caller, { action: 'secret.note', ...subject });
  });
}
