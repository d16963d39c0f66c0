import { toAuditRecord } from '@/lib/operations/audit/event-query';
import { checkpointAt } from '@/lib/operations/audit/verify-chain';
import type { DeliveryRecord } from '@/lib/pure/schemas/webhooks';
import { bodyOf, signatureHeaders } from '@/lib/pure/webhook-message';
import type { StoredEvent } from '@/lib/store/chain/event';
import type { Delivery } from '@/lib/store/db/database';
import { toKeywardError } from '@/lib/store/db/errors';
import { post } from '@/lib/store/outside/call-out';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import type { Settings } from './webhook-row';

export type Attempt = Pick<Delivery, 'status' | 'error'>;

export const deliveryId = (webhookId: string, seq: number | string): string =>
  `${webhookId}/${String(seq).padStart(16, '0')}`;

/** One attempt. It never throws. */
export async function send(
  { actions }: Store,
  { url, format, headers, secret }: Settings,
  event: StoredEvent,
  signal?: AbortSignal,
): Promise<Attempt> {
  const body = bodyOf(format, toAuditRecord(event), checkpointAt(event), actions.get(event.action)?.wording);
  // After a restore a number is given out again, and a receiver must not take that event for a repeat.
  const signature = signatureHeaders(secret, `msg_${event.seq}_${event.hmac.slice(0, 16)}`, body);
  const all = { ...headers, 'Content-Type': 'application/json', ...signature };
  try {
    const status = await post(new URL(url), { headers: all, body, signal }, { seconds: 15 });
    const redirect = status >= 300 && status < 400 ? ' Keyward follows no redirect.' : '';
    return {
      status,
      error: status >= 200 && status < 300 ? null : `${new URL(url).host} answered ${status}.${redirect}`,
    };
  } catch (error) {
    return { status: null, error: toKeywardError(error).message };
  }
}

/** `ifFailed` gives the state of a delivery that has never arrived, from the one before. */
export async function recordAttempt(
  { orm, now }: Transaction,
  webhookId: string,
  { seq, action }: StoredEvent,
  attempt: Attempt,
  ifFailed: (before: string | undefined) => DeliveryRecord['state'],
): Promise<Delivery> {
  const id = deliveryId(webhookId, seq);
  const before = await orm.delivery.findUnique({ where: { id } });
  const state = attempt.error && before?.state !== 'delivered' ? ifFailed(before?.state) : 'delivered';
  const data = { ...attempt, state, attempts: (before?.attempts ?? 0) + 1, at: now };
  return before
    ? orm.delivery.update({ where: { id }, data })
    : orm.delivery.create({ data: { id, webhookId, seq, action, ...data } });
}

export function toDeliveryRecord({ seq, action, state, attempts, at, status, error }: Delivery): DeliveryRecord {
  const known = state as DeliveryRecord['state'];
  return {
    seq: Number(seq),
    action,
    ok: known === 'delivered',
    state: known,
    attempts,
    at: at.toISOString(),
    status,
    error,
  };
}
