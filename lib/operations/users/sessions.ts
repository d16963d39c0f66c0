import { randomBytes } from 'node:crypto';
import { KeywardError } from '@/lib/base/errors';
import { forRecord } from '@/lib/base/text';
import { ago, DAY, fromNow, HOUR, MINUTE } from '@/lib/base/time';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import type { Role } from '@/lib/pure/schemas/users';
import { about } from '@/lib/store/chain/event';
import type { Prisma, Session, User } from '@/lib/store/db/database';
import { promptly } from '@/lib/store/db/errors';
import { signed, type SignedRow } from '@/lib/store/keyring/signatures';
import type { UserCaller, Visitor } from '@/lib/store/rights/caller';
import { checkGenuine, requireGenuine, updateSigned } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';

const IDLE = 4 * HOUR;
export const SESSION_AGE = 7 * DAY;

const isLive = ({ lastSeenAt, createdAt }: Session): boolean =>
  lastSeenAt > ago(IDLE) && lastSeenAt < fromNow(5 * MINUTE) && createdAt > ago(SESSION_AGE);

const whereLive = (): Prisma.SessionWhereInput => ({
  // One that was used while the clock was ahead would otherwise never grow old.
  lastSeenAt: { gt: ago(IDLE), lt: fromNow(5 * MINUTE) },
  createdAt: { gt: ago(SESSION_AGE) },
});

export function toUserCaller(
  { id, name, email, role, passwordHash, secondFactorId }: SignedRow<'user'>,
  session: Pick<Session, 'id' | 'authenticatedAt'>,
  ip: string | null,
  { requireSecondFactor } = { requireSecondFactor: false },
): UserCaller {
  return {
    kind: 'user',
    id,
    name,
    email,
    role: role as Role,
    sessionId: session.id,
    authenticatedAt: session.authenticatedAt,
    mustEnrol: requireSecondFactor && passwordHash !== null && secondFactorId === null,
    ip,
  };
}

export interface SignedIn {
  /** For the cookie. Only its hash is stored, so a copy of the database signs nobody in. */
  token: string;
  caller: UserCaller;
}

export async function startSession(
  tx: Transaction,
  { ip, userAgent }: Visitor,
  user: User,
  method: string,
  authenticatedAt = tx.now,
): Promise<SignedIn> {
  const token = randomBytes(32).toString('base64url');
  await tx.orm.session.deleteMany({ where: { NOT: whereLive() } });
  const session = signed(tx.keyring, 'session', {
    id: sha256Hex(token),
    userId: user.id,
    createdAt: tx.now,
    authenticatedAt,
    lastSeenAt: tx.now,
    ip,
    userAgent: userAgent ? forRecord(userAgent, 200) : null,
  });
  await tx.orm.session.create({ data: session });
  await tx.orm.user.update({ where: { id: user.id }, data: { lastSignInAt: tx.now, lastSignInIp: ip } });
  const caller = toUserCaller(user, session, ip);
  tx.record(caller, { action: 'user.signin', ...about.user(user), details: { method } });
  return { token, caller };
}

/** A session that has ended meanwhile stays ended. */
export async function updateSession(tx: Transaction, id: string, changes: Partial<Session>): Promise<void> {
  const session = await tx.orm.session.findUnique({ where: { id } });
  if (session?.id === id) await updateSigned(tx, 'session', requireGenuine(tx, 'session', session), changes);
}

/** Read afresh for each request, so that a change to the user holds from their next one. */
export async function findSignedInUser(
  store: Store,
  token: string,
  ip: string | null,
): Promise<UserCaller | undefined> {
  const id = sha256Hex(token);
  const session = await promptly(store.db.orm.session.findUnique({ where: { id }, include: { user: true } }));
  if (session?.id !== id || !(await checkGenuine(store, 'session', session)) || !isLive(session)) return undefined;
  const { user } = session;
  if (user.id !== session.userId || !(await checkGenuine(store, 'user', user)) || user.disabledAt) return undefined;
  if (session.lastSeenAt < ago(MINUTE)) await write(store, (tx) => updateSession(tx, id, { lastSeenAt: tx.now }));
  return toUserCaller(user, session, ip, store.config);
}

export interface SessionRecord {
  id: string;
  current: boolean;
  createdAt: string;
  lastSeenAt: string;
  ip: string | null;
  userAgent: string | null;
}

export async function listOwnSessions(store: Store, caller: UserCaller): Promise<SessionRecord[]> {
  const rows = await store.db.orm.session.findMany({
    where: { userId: caller.id, ...whereLive() },
    orderBy: { createdAt: 'desc' },
    take: 100,
  });
  return rows.map(({ id, ip, userAgent, createdAt, lastSeenAt }) => ({
    id,
    current: id === caller.sessionId,
    createdAt: createdAt.toISOString(),
    lastSeenAt: lastSeenAt.toISOString(),
    ip,
    userAgent,
  }));
}

export async function endOwnSession(store: Store, caller: UserCaller, { id }: { id: string }): Promise<void> {
  await write(store, async (tx) => {
    const { count } = await tx.orm.session.deleteMany({ where: { id, userId: caller.id } });
    if (count === 0) throw new KeywardError('not_found', 'You have no such session.');
    tx.record(caller, { action: 'session.end', ...about.user(caller), details: { current: id === caller.sessionId } });
  });
}
