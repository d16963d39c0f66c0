import { KeywardError } from '@/lib/base/errors';
import type { DeliveryRecord } from '@/lib/pure/schemas/webhooks';
import { eventsAfter } from '@/lib/store/log/walk-events';
import { refuseIfPaused } from '@/lib/store/pause';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { freshKeyring, write } from '@/lib/store/write';
import { deliveryId, recordAttempt, send, toDeliveryRecord } from './deliver';
import { aboutWebhook, findWebhook, sealedWebhook } from './webhook-row';

/** Without `again`, what is sent is the event of the test itself. */
async function sendNow(store: Store, caller: Caller, id: string, again?: number): Promise<DeliveryRecord> {
  const action = again === undefined ? 'webhook.test' : 'webhook.resend';
  await allow(store, caller, action);
  await refuseIfPaused(store.db, 'sends no webhook');
  const { settings, seq } = await write(store, async (tx) => {
    const opened = sealedWebhook.plaintext(tx.keyring, await findWebhook(tx.orm, id));
    if (again !== undefined && !(await tx.orm.delivery.findUnique({ where: { id: deliveryId(id, again) } })))
      throw new KeywardError('not_found', `This webhook has no delivery of the event ${again}.`);
    const own = tx.nextEvent().seq;
    tx.record(caller, { action, ...aboutWebhook({ id, name: opened.name }), details: { event: again } });
    return { settings: opened, seq: again ?? own };
  });
  const {
    events: [event],
    problem,
  } = await eventsAfter(store.db, () => freshKeyring(store), seq - 1, seq);
  if (!event) throw problem ?? new KeywardError('not_found', `The event ${seq} is missing from the log.`);
  const result = await send(store, settings, event);
  return write(store, async (tx) => {
    await findWebhook(tx.orm, id);
    // The receiver is back, so what waits for it need wait no longer.
    if (!result.error)
      await tx.orm.webhook.update({ where: { id }, data: { nextAttemptAt: null, failingSince: null } });
    const delivery = await recordAttempt(tx, id, event, result, (before) =>
      before === 'retrying' ? before : 'failed',
    );
    // The caller asks about this attempt, whatever became of an earlier one.
    return { ...toDeliveryRecord(delivery), ok: !result.error };
  });
}

export const testWebhook = (store: Store, caller: Caller, { id }: { id: string }): Promise<DeliveryRecord> =>
  sendNow(store, caller, id);

export const resendDelivery = (
  store: Store,
  caller: Caller,
  { id, seq }: { id: string; seq: number },
): Promise<DeliveryRecord> => sendNow(store, caller, id, seq);
