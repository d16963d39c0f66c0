import { toPage, type Page, type Paging } from '@/lib/pure/schemas/common';
import type { DeliveryRecord, WebhookRecord } from '@/lib/pure/schemas/webhooks';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { freshKeyring, write } from '@/lib/store/write';
import { deliveryId, toDeliveryRecord } from './deliver';
import { findWebhook, toWebhookRecord } from './webhook-row';

/** Of each webhook. Those that never arrived are the ones that someone may want to send again. */
const KEPT = { delivered: 500, failed: 10_000 };

/** Oldest first. */
export async function listWebhooks(
  store: Store,
  caller: Caller,
  { cursor, limit }: Paging,
): Promise<Page<WebhookRecord>> {
  await allow(store, caller, 'webhook.view');
  const rows = await store.db.orm.webhook.findMany({
    where: { id: { gt: cursor } },
    orderBy: { id: 'asc' },
    take: limit + 1,
  });
  const keyring = await freshKeyring(store);
  return toPage(
    rows.map((row) => toWebhookRecord(keyring, row)),
    limit,
    ({ id }) => id,
  );
}

/** The newest event first. */
export async function listDeliveries(
  store: Store,
  caller: Caller,
  { id, cursor, limit }: { id: string } & Paging,
): Promise<Page<DeliveryRecord>> {
  await allow(store, caller, 'webhook.view');
  await findWebhook(store.db.orm, id);
  const rows = await store.db.orm.delivery.findMany({
    where: { id: { gt: `${id}/`, lt: cursor ? deliveryId(id, cursor) : `${id}0` } },
    orderBy: { id: 'desc' },
    take: limit + 1,
  });
  return toPage(rows.map(toDeliveryRecord), limit, ({ seq }) => String(seq));
}

/** A server's job. */
export async function forgetOldDeliveries(store: Store): Promise<void> {
  for (const { id: webhookId } of await store.db.orm.webhook.findMany({ select: { id: true } }))
    for (const [state, skip] of Object.entries(KEPT)) {
      const newestOld = await store.db.orm.delivery.findFirst({
        where: { webhookId, state },
        orderBy: { id: 'desc' },
        skip,
      });
      if (newestOld)
        await write(store, ({ orm }) =>
          orm.delivery.deleteMany({ where: { webhookId, state, id: { lte: newestOld.id } } }),
        );
    }
}
