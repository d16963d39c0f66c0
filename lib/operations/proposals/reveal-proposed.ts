import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { ClientView } from '@/lib/operations/secrets/client-view';
import { recordReads } from '@/lib/operations/secrets/release';
import type { proposedValue, proposedValueRef } from '@/lib/pure/schemas/proposals';
import { about } from '@/lib/store/chain/event';
import { allowOnClient } from '@/lib/store/rights/allow';
import { actorOf, type Caller } from '@/lib/store/rights/caller';
import { shownName } from '@/lib/store/rights/find-client';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { allowOnProposal, reloadOpen } from './proposal-row';
import { sealedValue } from './proposed-values';

const action = 'proposal.read';

/** The value is returned only after its read has committed. If Keyward stores that value already, the caller now holds it. */
export async function revealProposedPlaintext(
  store: Store,
  caller: Caller,
  { id, name }: z.output<typeof proposedValueRef>,
): Promise<z.output<typeof proposedValue>> {
  const { client } = await allowOnProposal(store, caller, action, id);
  const subject = about.secret(client.name, name);
  await allowOnClient(store, caller, 'secret.read', subject);
  requireRecentSignIn(caller);
  return write(store, async (tx) => {
    const proposed = (await reloadOpen(tx, id)).pending.writes.find((one) => one.name === name);
    const row = await tx.orm.proposedValue.findUnique({ where: { proposalId_name: { proposalId: id, name } } });
    if (!proposed || row?.proposalId !== id || row.name !== name)
      throw new KeywardError('not_found', `That proposal has no value for ${shownName(name)}.`);
    const content = sealedValue.plaintext(tx.keyring, row);
    const reader = actorOf(caller);
    if (!content.revealedTo.some(({ actor }) => actor === reader.actor))
      await sealedValue.update(tx, row, { ...content, revealedTo: [...content.revealedTo, reader] });
    tx.record(caller, { action, ...subject, details: { id } });

    const { origin } = proposed;
    if (origin) {
      const details = { version: origin.version, via: 'proposal' };
      tx.record(caller, { action: 'secret.read', ...about.secret(origin.client, origin.name), details });
    }
    const view = await ClientView.within(tx, client);
    await view.load([name]);
    if (view.get(name) && view.valuePlaintext(name) === content.value)
      await recordReads(tx, caller, view, view.heldFor([name]), { via: () => 'proposal' });
    return { name, value: content.value };
  });
}
