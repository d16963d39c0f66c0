import { webhookLink } from '@/lib/base/links';
import { plural } from '@/lib/base/text';
import { ago, DAY } from '@/lib/base/time';
import type { Found } from '@/lib/store/kind';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';
import { WEBHOOK_CONCERN } from './choose-events';
import { toWebhookRecord } from './webhook-row';

export async function aboutWebhooks(store: Store): Promise<Found[]> {
  const { orm } = store.db;
  const rows = await orm.webhook.findMany({ orderBy: { id: 'asc' } });
  const keyring = await freshKeyring(store);
  const found: Found[] = [];
  for (const row of rows) {
    const { id: webhookId, name, readable } = toWebhookRecord(keyring, row);
    // One attempt that fails may be the receiver's restart.
    const stuck = await orm.delivery.findFirst({ where: { webhookId, state: 'retrying', attempts: { gt: 1 } } });
    const lost = await orm.delivery.count({
      where: { webhookId, state: 'failed', action: { not: 'webhook.test' }, at: { gt: ago(7 * DAY) } },
    });
    const detail = [
      !readable && 'Its settings do not decrypt. Delete it, and create it again.',
      stuck && `${stuck.error} Its events wait, and are tried again for a day.`,
      lost > 0 && `${plural(lost, 'event')} did not arrive, and can be sent again.`,
    ]
      .filter(Boolean)
      .join(' ');
    const link = webhookLink(webhookId);
    found.push(
      detail && {
        id: WEBHOOK_CONCERN,
        urgent: !readable || stuck !== null,
        title: `The webhook ${name} is failing`,
        detail,
        action: 'Open it',
        link,
        causes: [{ id: webhookId }],
      },
    );
  }
  return found;
}
