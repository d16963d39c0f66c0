// The person's side of the device flow: they type the code, see where the request came from, and answer.
import { KeywardError } from '@/lib/base/errors';
import { throttled } from '@/lib/operations/users/throttle';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import { about } from '@/lib/store/chain/event';
import type { DeviceLogin, Orm } from '@/lib/store/db/database';
import { refuse } from '@/lib/store/rights/allow';
import type { UserCaller } from '@/lib/store/rights/caller';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import { checkGenuine, requireGenuine, updateSigned } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { whereOpen } from './device-login';

export interface LoginRequest {
  /** As the command gave it. */
  machine: string;
  ip: string | null;
  /** The browser has that address too. */
  sameAddress: boolean;
  /** It asks to read protected clients too. */
  protected: boolean;
  createdAt: string;
}

const wrongCode = (): KeywardError =>
  new KeywardError('wrong_credentials', 'No login is waiting with that code. Check it, or run the command again.', {
    field: 'code',
  });

async function findWaiting(orm: Orm, code: string): Promise<DeviceLogin> {
  const codeHash = sha256Hex(code);
  const row = await orm.deviceLogin.findFirst({ where: { codeHash, approved: null, ...whereOpen() } });
  if (row?.codeHash !== codeHash) throw wrongCode();
  return row;
}

async function tryCode<T>(store: Store, caller: UserCaller, work: () => Promise<T>): Promise<T> {
  const attempt = { action: 'login.approve' } as const;
  if (caller.mustEnrol || caller.shortKeyId) await refuse(store, caller, attempt);
  requireRecentSignIn(caller);
  return throttled(store, caller, attempt, { [`login code ${caller.id}`]: 10 }, work);
}

export function describeLogin(store: Store, caller: UserCaller, { code }: { code: string }): Promise<LoginRequest> {
  return tryCode(store, caller, async () => {
    const row = await findWaiting(store.db.orm, code);
    if (!(await checkGenuine(store, 'deviceLogin', row))) throw wrongCode();
    const { machine, ip, createdAt } = row;
    return {
      machine,
      ip,
      sameAddress: ip === caller.ip,
      protected: Boolean(row.protected),
      createdAt: createdAt.toISOString(),
    };
  });
}

export function answerLogin(
  store: Store,
  caller: UserCaller,
  { code, approved }: { code: string; approved: boolean },
): Promise<void> {
  return tryCode(store, caller, () =>
    write(store, async (tx) => {
      // An approval must not slip in behind the reset that ended its session.
      if (!(await tx.orm.session.findUnique({ where: { id: caller.sessionId } })))
        throw new KeywardError('unauthenticated', 'Your session has ended. Sign in again.');
      const row = requireGenuine(tx, 'deviceLogin', await findWaiting(tx.orm, code));
      await updateSigned(tx, 'deviceLogin', row, { userId: caller.id, approved });
      tx.record(caller, {
        action: approved ? 'login.approve' : 'login.deny',
        ...about.user({ email: caller.email, name: row.machine }),
        details: { from: row.ip, protected: row.protected ?? undefined },
      });
    }),
  );
}
