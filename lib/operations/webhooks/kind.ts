import { webhookLink } from '@/lib/base/links';
import { MINUTE, SECOND } from '@/lib/base/time';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { ActionEntry } from '@/lib/store/kind';
import { SYSTEM } from '@/lib/store/rights/caller';
import type { Kind, Store } from '@/lib/store/store';
import { createCourier } from './courier';
import { forgetOldDeliveries, listWebhooks } from './list-webhooks';
import { aboutWebhooks } from './webhook-concerns';

const actions = {
  'webhook.create': ['created the webhook', 'create a webhook'],
  'webhook.delete': ['deleted the webhook', 'delete a webhook'],
  'webhook.resend': ['sent an event again to the webhook', 'send an event again'],
  'webhook.test': ['tested the webhook', 'test a webhook'],
  'webhook.update': ['changed the webhook', 'change a webhook'],
  'webhook.view': ['viewed webhooks', 'view webhooks', 'auditor'],
} satisfies Record<string, ActionEntry>;

/** Their names are sealed with their addresses, so no query finds them. */
async function findWebhooks(store: Store, search: string, limit: number): Promise<{ name: string; href: string }[]> {
  const { items } = await listWebhooks(store, SYSTEM, { limit: LIMITS.webhooks });
  const found = items.filter(({ name }) => name.toLowerCase().includes(search.toLowerCase()));
  return found.slice(0, limit).map(({ id, name }) => ({ name, href: webhookLink(id) }));
}

export const webhooksKind: Kind<'webhook' | 'delivery', typeof actions> & { inUse: string } = {
  actions,
  tables: {
    webhook: { describe: (_orm, id) => Promise.resolve({ label: `The webhook ${id}`, link: webhookLink(id) }) },
    delivery: {},
  },
  targets: {
    webhook: {
      exists: (orm, id) => orm.webhook.count({ where: { id } }),
      menu: { label: 'Webhook', needs: 'webhook.view', find: findWebhooks },
    },
  },
  concerns: [aboutWebhooks],
  jobs: (store, stopping) => {
    const { look, idle } = createCourier(store, stopping);
    return [
      { name: 'webhooks', every: SECOND, run: look, idle, reachesOut: true },
      { name: 'old deliveries', every: 10 * MINUTE, run: forgetOldDeliveries },
    ];
  },
  inUse: 'webhooks',
};
