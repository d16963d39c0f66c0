// Who made an invitation, and with which key a user was set up, is in the log alone.
import { chunks } from '@/lib/base/async';
import { pace } from '@/lib/base/pace';
import { type KeyRow, toKeyRecord, whereActive, WITH_CLIENT } from '@/lib/operations/keys/key-record';
import { withTheirKeys } from '@/lib/operations/keys/keys-made-by';
import type { LeftBehind } from '@/lib/pure/schemas/users';
import type { StoredEvent } from '@/lib/store/chain/event';
import type { Connection, Sql, User } from '@/lib/store/db/database';
import { indexedBy } from '@/lib/store/db/sql';
import { readLog } from '@/lib/store/log/read-log';
import { walkArchives } from '@/lib/store/log/walk-events';
import { allow } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { readState } from '@/lib/store/write';
import { findUser } from './user-row';

const ACTIONS = ['user.invite', 'user.reset', 'user.setup'];
const SLICE = 2000;
const LISTED = 200;

type Making = Pick<StoredEvent, 'seq' | 'actor' | 'action' | 'target'>;

/** Of all such events up to `seq`, oldest first. */
export interface Makings {
  seq: number;
  events: Making[];
}

async function liveMakings(sql: Sql, after: number, locked: boolean): Promise<Making[]> {
  const found: Making[] = [];
  for (const action of ACTIONS)
    for (let from: number | undefined = after; from !== undefined; await pace(locked)) {
      const rows: Making[] = await sql.all<Making>(
        `SELECT seq, actor, action, target FROM audit_events ${indexedBy(sql, 'audit_events_action_seq_idx')}
         WHERE action = ? AND seq > ? AND outcome = 'success' ORDER BY seq LIMIT ${SLICE}`,
        [action, from],
      );
      found.push(...rows);
      from = rows[SLICE - 1]?.seq;
    }
  return found;
}

const inOrder = (events: Making[]): Making[] => events.sort((left, right) => left.seq - right.seq);

/** It may open every archive, so it holds no lock. The table comes first, or an event could be archived in between. */
export async function readMakings(store: Store, afterSeq = 0): Promise<Makings> {
  const log = await readLog(store);
  const { seq } = await readState(log);
  const events = await liveMakings(log, afterSeq, false);
  for await (const batch of walkArchives(store, afterSeq))
    for (const { seq: at, actor, action, target, outcome } of batch)
      if (outcome === 'success' && ACTIONS.includes(action)) events.push({ seq: at, actor, action, target });
  return { seq, events: inOrder(events) };
}

/** The user and each key that they have had: issued by them, used to set them up, or made with one of those. */
async function actorsOf({ orm, sql }: Connection, user: User, events: Making[]): Promise<Set<string>> {
  const self = `user:${user.email}`;
  const issued = await orm.apiKey.findMany({ where: { issuedBy: user.id }, select: { id: true } });
  const setUpWith = events.filter(({ action, target }) => action === 'user.setup' && target === self);
  return new Set(
    await withTheirKeys(sql, [self, ...issued.map(({ id }) => `key:${id}`), ...setUpWith.map(({ actor }) => actor)]),
  );
}

/** The ways in that would outlive a user's own: active keys, and open invitations of others. */
export async function findLeftBehind(
  { orm, sql }: Connection,
  user: User,
  known: Makings,
  locked: boolean,
): Promise<{ keys: KeyRow[]; invited: User[] }> {
  const events = inOrder([...known.events, ...(await liveMakings(sql, known.seq, locked))]);
  const actors = await actorsOf({ orm, sql }, user, events);
  const keys: KeyRow[] = [];
  const ids = [...actors].filter((actor) => actor.startsWith('key:')).map((actor) => actor.slice('key:'.length));
  for (const some of chunks(ids.sort(), 500)) {
    const where = { id: { in: some }, ...whereActive() };
    keys.push(...(await orm.apiKey.findMany({ where, include: WITH_CLIENT, orderBy: { id: 'asc' } })));
    await pace(locked);
  }

  const links = events.filter(({ action }) => action === 'user.invite' || action === 'user.reset');
  const inviterOf = new Map(links.map(({ target, actor }) => [target, actor]));
  const open = await orm.user.findMany({
    where: { inviteExpiresAt: { gt: new Date() }, id: { not: user.id } },
    orderBy: { email: 'asc' },
  });
  return { keys, invited: open.filter(({ email }) => actors.has(inviterOf.get(`user:${email}`) ?? '')) };
}

/** What disabling a user would end, for the question before it. */
export async function getLeftBehind(store: Store, caller: Caller, { id }: { id: string }): Promise<LeftBehind> {
  await allow(store, caller, 'user.disable');
  const user = await findUser(store.db.orm, id);
  await store.traffic.flush();
  const { keys, invited } = await findLeftBehind(store.db, user, await readMakings(store), false);
  return {
    keys: keys.slice(0, LISTED).map(toKeyRecord),
    keyCount: keys.length,
    invitations: invited.map(({ email }) => email),
  };
}
