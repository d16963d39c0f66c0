import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { withdrawUnlessApplied } from '@/lib/operations/proposals/end-proposal';
import type { ReplacementRecord, rollingBack } from '@/lib/pure/schemas/replacements';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { describeReplacement, viewerOf } from './describe-replacement';
import { allowOnOpenPlaintext, endReplacement, type Open, recordOnPlaces } from './replacement-row';
import { tryValue } from './try-value';
import { writePlaces } from './write-places';

const action = 'replacement.rollback';

/** Withdraws its open proposals. Returns the clients that have got the new value, and with which revision. */
async function takeBackSteps(
  tx: Transaction,
  caller: Caller,
  { clients, settings: { steps = {} } }: Open,
): Promise<{ clients: Open['clients']; undoes: Map<string, number> }> {
  const [changed, undoes] = [new Map(clients), new Map<string, number>()];
  for (const [clientId, step] of Object.entries(steps).filter(([id]) => clients.has(id))) {
    const revision = 'revision' in step ? step.revision : await withdrawUnlessApplied(tx, caller, step.proposal);
    if (revision === undefined) changed.delete(clientId);
    else undoes.set(clientId, revision);
  }
  return { clients: changed, undoes };
}

/** Puts the old value back in all its places, or in none. */
export async function rollBackReplacement(
  store: Store,
  caller: Caller,
  { id, force }: z.output<typeof rollingBack>,
): Promise<ReplacementRecord> {
  const open = await allowOnOpenPlaintext(store, caller, action, id);
  const { settings, values } = open;
  const { places, probe, leaked } = settings;
  if (leaked && !force)
    throw new KeywardError('conflict', 'The old value has leaked. Replace the new one again instead, or force this.');
  const answer = probe && !force ? await tryValue(store, caller, { places, probe, values }, 'old') : undefined;
  if (answer?.verdict === 'refused')
    throw new KeywardError('conflict', `The old value no longer works: ${answer.said} Nothing was changed.`);
  const ended = await write(store, async (tx) => {
    const result = await endReplacement(tx, caller, open, { state: 'rolled_back' });
    await writePlaces(store, tx, caller, {
      ...(await takeBackSteps(tx, caller, open)),
      places,
      from: values.new,
      to: values.old,
      note: 'Rollback of a replacement',
    });
    recordOnPlaces(tx, caller, settings, { action, details: { id, force } });
    return result;
  });
  return describeReplacement(store, await viewerOf(store, caller), ended.row, ended.settings);
}
