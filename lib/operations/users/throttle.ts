import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { plural } from '@/lib/base/text';
import { fromNow, MINUTE } from '@/lib/base/time';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import type { Happening } from '@/lib/store/chain/event';
import type { Orm, Throttle } from '@/lib/store/db/database';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';

const WINDOW = 15 * MINUTE;

/** The failures that each named bucket takes in a window. The name of a user's own starts with their address and a space. */
export type Buckets = Record<string, number>;

const idOf = (name: string): string =>
  name
    .split(' ', 2)
    .map((word) => sha256Hex(word))
    .join('.');

/** After a new password, against which the earlier guesses say nothing. The limit for an IP address stays. */
export async function liftThrottle({ orm }: Transaction, email: string): Promise<void> {
  await orm.throttle.deleteMany({ where: { id: { startsWith: idOf(email) } } });
}

/** A window that ends too far ahead was opened while the clock was wrong. */
const running = (): { resetsAt: { gt: Date; lt: Date } } => ({ resetsAt: { gt: new Date(), lt: fromNow(2 * WINDOW) } });

async function requireRoom(orm: Orm, limits: Map<string, number>): Promise<Throttle[]> {
  const rows = await orm.throttle.findMany({ where: { id: { in: [...limits.keys()] }, ...running() } });
  const full = rows.filter((row) => row.attempts >= (limits.get(row.id) ?? 0));
  if (full.length === 0) return rows;
  const minutes = Math.ceil((Math.max(...full.map((row) => row.resetsAt.getTime())) - Date.now()) / MINUTE);
  throw new KeywardError('rate_limited', `Too many attempts. Try again in ${plural(minutes, 'minute')}.`);
}

async function charge(store: Store, limits: Map<string, number>): Promise<void> {
  // Without the lock first, so that a flood of refused attempts costs no writes.
  await requireRoom(store.db.orm, limits);
  await write(store, async ({ orm }) => {
    await requireRoom(orm, limits);
    await orm.throttle.deleteMany({ where: { NOT: running() } });
    for (const id of limits.keys()) {
      await orm.throttle.upsert({
        where: { id },
        create: { id, attempts: 1, resetsAt: fromNow(WINDOW) },
        update: { attempts: { increment: 1 } },
      });
    }
  });
}

/**
 * Runs a check of credentials under a throttle that all servers share, and records its refusal. An attempt is charged
 * before it is made, so that a burst cannot outrun the count, and refunded unless it was a wrong guess.
 */
export async function throttled<T>(
  store: Store,
  caller: Caller,
  attempt: Happening,
  buckets: Buckets,
  check: () => Promise<T>,
): Promise<T> {
  const limits = new Map(Object.entries(buckets).map(([name, limit]) => [idOf(name), limit]));
  const refund = (): Promise<unknown> =>
    write(store, ({ orm }) =>
      orm.throttle.updateMany({
        where: { id: { in: [...limits.keys()] }, attempts: { gt: 0 } },
        data: { attempts: { decrement: 1 } },
      }),
    );
  try {
    await charge(store, limits);
    const result = await check();
    await refund();
    return result;
  } catch (error) {
    if (isKeywardError(error, 'code_required')) await refund();
    else if (isKeywardError(error) && error.status < 500) await store.refusals.note(caller, attempt, error.code);
    throw error;
  }
}
