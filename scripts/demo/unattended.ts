import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { DAY, fromNow } from '@/lib/base/time';
import { backUpOnSchedule } from '@/lib/operations/backup/back-up-on-schedule';
import { setDue } from '@/lib/operations/due/set-due';
import { raiseConcerns } from '@/lib/operations/overview/raise-concerns';
import { createSource } from '@/lib/operations/sources/change-source';
import { createWebhookPlaintext } from '@/lib/operations/webhooks/change-webhook';
import { createCourier } from '@/lib/operations/webhooks/courier';
import { parse } from '@/lib/pure/schemas/common';
import { newWebhook } from '@/lib/pure/schemas/webhooks';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { madeUp } from './made-up';

/**
 * The webhook goes to a receiver in the demo's own process. The demo has no database to change, so its source stays at
 * the wizard's second step. Returns a function that does a server's jobs for one day.
 */
export async function addUnattendedWork(
  store: Store,
  admin: Caller,
  daysAgo: number,
): Promise<(backUp: boolean) => Promise<void>> {
  const receiver = http.createServer((request, response) => request.resume().on('end', () => response.end())).unref();
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/chat`;
  const actions = ['concern.raise', 'key.revoke', 'rotation.finish'];
  await createWebhookPlaintext(
    store,
    admin,
    parse(newWebhook, { name: 'Operations chat', url, actions, format: 'slack' }),
  );

  await setDue(store, admin, { client: 'billing-prod', name: 'STRIPE_SECRET_KEY', everyDays: 90 });
  await setDue(store, admin, {
    client: 'billing-prod',
    name: 'SESSION_SECRET',
    changeBy: fromNow((daysAgo + 5) * DAY),
  });
  await createSource(store, admin, {
    client: 'storefront',
    name: 'database',
    adminUrl: `postgresql://admin:${madeUp()}@db.invalid/storefront`,
    users: ['storefront_a', 'storefront_b'],
    usernameSecret: 'DB_USER',
    passwordSecret: 'DB_PASSWORD',
  });

  const courier = createCourier(store, new AbortController().signal);
  return async (backUp) => {
    if (backUp) await backUpOnSchedule(store);
    await raiseConcerns(store);
    await courier.look();
    await courier.idle();
  };
}
