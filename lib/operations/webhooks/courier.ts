// Each webhook has a cursor over the log, which moves only after the receiver has answered. One server works on a
// webhook at a time, and no webhook waits for another.
import { ignore } from '@/lib/base/async';
import { pace } from '@/lib/base/pace';
import { DAY, fromNow, HOUR, SECOND } from '@/lib/base/time';
import type { StoredEvent } from '@/lib/store/chain/event';
import type { Lease, Webhook } from '@/lib/store/db/database';
import { warningOnce } from '@/lib/store/db/warn-once';
import { eventsAfter } from '@/lib/store/log/walk-events';
import { claim, holds } from '@/lib/store/processes/lease';
import type { Store } from '@/lib/store/store';
import { freshKeyring, readState, write } from '@/lib/store/write';
import { chooserFor } from './choose-events';
import { deliveryId, recordAttempt, send, type Attempt } from './deliver';
import { sealedWebhook, webhookLease } from './webhook-row';

/** Passing over this many events is worth a write. Fewer are only read again after a restart. */
const WORTH_SAVING = 10_000;
const SHARED_BATCHES = 8;

const pauseAfter = (attempts: number): number => Math.min(HOUR, 3 * SECOND * 2 ** (attempts - 1));
/** A time further off than the longest pause comes from a wrong clock. */
const isResting = ({ nextAttemptAt: next }: Webhook): boolean =>
  next !== null && next > new Date() && next <= fromNow(HOUR);

/** An event, how its sending went, and the envelope of the settings and the lease that it went by. */
type Sent = [StoredEvent, Attempt, string, Lease];

/** What this process knows of one webhook. */
interface Round {
  /** No event up to here is left to send. */
  seen: number;
  running?: Promise<void>;
  /** An attempt that the database has not taken yet. Until it has, nothing is sent again. */
  unsaved?: Sent;
  quietly: ReturnType<typeof warningOnce>;
}

interface LogSoFar {
  head: number;
  after: (seq: number) => ReturnType<typeof eventsAfter>;
}

/** Webhooks that have kept up are at the same place, so they share each batch. */
function logUpTo(store: Store, head: number): LogSoFar {
  const batches = new Map<number, ReturnType<typeof eventsAfter>>();
  return {
    head,
    after(seq) {
      const batch = batches.get(seq) ?? eventsAfter(store.db, () => freshKeyring(store), seq, head);
      for (const earlier of [...batches.set(seq, batch).keys()].slice(0, -SHARED_BATCHES)) batches.delete(earlier);
      return batch;
    },
  };
}

/** An event is given up once it and the receiver's trouble are both a day old. Returns whether to go on with the next. */
function settle(store: Store, id: string, [event, result, sentBy, lease]: Sent): Promise<boolean> {
  return write(store, async (tx) => {
    const row = (await holds(tx, lease)) ? await tx.orm.webhook.findUnique({ where: { id } }) : null;
    const isCurrent = row?.settings === sentBy;
    // A failure from before an edit says nothing of the receiver as it is now.
    if (!row || (result.error && !isCurrent)) return false;
    const failingSince = result.error ? (row.failingSince ?? tx.now) : null;
    const hopeless = Math.max(event.at, Number(failingSince)) < Date.now() - DAY;
    const { state, attempts } = await recordAttempt(tx, id, event, result, () => (hopeless ? 'failed' : 'retrying'));
    const again = state === 'retrying';
    const next = { doneSeq: event.seq - Number(again), nextAttemptAt: again ? fromNow(pauseAfter(attempts)) : null };
    await tx.orm.webhook.update({ where: { id }, data: { failingSince, ...next } });
    return !again && isCurrent;
  });
}

async function deliverAll(
  store: Store,
  id: string,
  round: Round,
  { head, after }: LogSoFar,
  stopping: AbortSignal,
): Promise<void> {
  const { orm } = store.db;
  async function save(unsaved: Sent): Promise<boolean> {
    round.unsaved = unsaved;
    const goOn = await settle(store, id, unsaved);
    round.unsaved = undefined;
    return goOn;
  }
  if (round.unsaved) return save(round.unsaved).then(ignore);
  const lease = await claim(store, webhookLease(id), (tx) => tx.orm.webhook.count({ where: { id } }));
  if (!lease) return;

  // Read again, after the log's head, so that no event up to there goes by settings from before an edit.
  const row = await orm.webhook.findUnique({ where: { id } });
  const keyring = await freshKeyring(store);
  const settings = row && sealedWebhook.plaintextOrNone(keyring, row);
  if (!row || !settings || isResting(row)) return;
  const isChosen = await chooserFor(store, settings);
  let saved = Number(row.doneSeq);
  for (round.seen = Math.max(round.seen, saved); round.seen < head && !stopping.aborted; await pace()) {
    const { events, lastSeq = head } = await after(round.seen);
    for (const event of events.filter(isChosen)) {
      // An admin may have sent it by hand meanwhile.
      if ((await orm.delivery.findUnique({ where: { id: deliveryId(id, event.seq) } }))?.state === 'delivered')
        continue;
      if (stopping.aborted as boolean) return;
      const result = await send(store, settings, event, stopping);
      if ((result.error && (stopping.aborted as boolean)) || !(await save([event, result, row.settings, lease])))
        return;
      round.seen = saved = event.seq;
    }
    round.seen = lastSeq;
    if (lastSeq - saved < WORTH_SAVING) continue;
    saved = lastSeq;
    await write(
      store,
      async (tx) => (await holds(tx, lease)) && tx.orm.webhook.update({ where: { id }, data: { doneSeq: lastSeq } }),
    );
  }
}

export interface Courier {
  /** Starts on each webhook that has something to send, and waits for none. */
  look: () => Promise<void>;
  /** Waits for what has been started. */
  idle: () => Promise<unknown>;
}

export function createCourier(store: Store, stopping: AbortSignal): Courier {
  const rounds = new Map<string, Round>();
  return {
    async look() {
      // A round that ends during the query may have changed its row since.
      const busy = new Set([...rounds].filter(([, { running }]) => running !== undefined).map(([id]) => id));
      const rows = await store.db.orm.webhook.findMany();
      for (const id of rounds.keys()) if (!busy.has(id) && !rows.some((row) => row.id === id)) rounds.delete(id);
      const head = rows.length > 0 ? (await readState(store.db.sql)).seq : 0;
      const log = logUpTo(store, head);
      for (const row of rows.filter(({ id }) => !busy.has(id))) {
        const round = rounds.get(row.id) ?? {
          seen: 0,
          quietly: warningOnce(store.log, 'A webhook is held up. It keeps trying.', { job: 'webhooks' }),
        };
        rounds.set(row.id, round);
        const hasWork = round.unsaved ?? (Math.max(round.seen, Number(row.doneSeq)) < head && !isResting(row));
        if (hasWork)
          round.running = round
            .quietly(deliverAll(store, row.id, round, log, stopping))
            .finally(() => (round.running = undefined));
      }
    },
    idle: () => Promise.all([...rounds.values()].flatMap(({ running }) => running ?? [])),
  };
}
