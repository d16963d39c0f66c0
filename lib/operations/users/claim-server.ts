import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { forgetDeliveredKey } from '@/lib/operations/keys/admin-key';
import { toKeyCaller } from '@/lib/operations/keys/find-bearer';
import { statusOf, WITH_CLIENT, type KeyRow } from '@/lib/operations/keys/key-record';
import { hashApiKey } from '@/lib/pure/crypto/api-key';
import { hashPassword } from '@/lib/pure/crypto/password';
import type { claim } from '@/lib/pure/schemas/users';
import { about } from '@/lib/store/chain/event';
import type { Orm } from '@/lib/store/db/database';
import type { Visitor } from '@/lib/store/rights/caller';
import { checkGenuine, overwriteSigned, requireGenuine } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { startSession, type SignedIn } from './sessions';
import { liftThrottle, throttled } from './throttle';
import { createUser, endSignIns, JOINED_ADMINS, NO_SIGN_IN } from './user-row';

export async function hasUsers(store: Store): Promise<boolean> {
  return (await store.db.orm.user.findFirst({ select: { id: true } })) !== null;
}

/** Whether an admin has got in. An invitation through the API makes a user, and sets nothing up. */
export async function isClaimed(store: Store): Promise<boolean> {
  return (await store.db.orm.user.findFirst({ where: JOINED_ADMINS, select: { id: true } })) !== null;
}

async function findAdminKey(orm: Orm, hash: string): Promise<KeyRow | undefined> {
  const key = await orm.apiKey.findUnique({ where: { hash }, include: WITH_CLIENT });
  return key?.hash === hash && key.tier === 'admin' && statusOf(key) === 'active' ? key : undefined;
}

const wrongKey = (): KeywardError =>
  new KeywardError('wrong_credentials', 'That is not an active admin key of this server.', { field: 'key' });

/** An admin key creates an admin, or takes back the user with that email address: the first set-up and the last resort. */
export async function claimServer(
  store: Store,
  visitor: Visitor,
  { key, name, email, password }: z.output<typeof claim>,
): Promise<SignedIn> {
  const hash = hashApiKey(key);
  // Only wrong keys meet the throttle. The right one cannot be guessed, and a stranger must not be able to bar its holder.
  const found = await findAdminKey(store.db.orm, hash);
  if (!found || !(await checkGenuine(store, 'apiKey', found))) {
    return throttled(store, visitor, { action: 'user.setup' }, { [`setup ${visitor.ip}`]: 5 }, () =>
      Promise.reject(wrongKey()),
    );
  }
  const passwordHash = await hashPassword(password);
  const signedIn = await write(store, async (tx) => {
    const adminKey = await findAdminKey(tx.orm, hash);
    if (!adminKey) throw wrongKey();
    requireGenuine(tx, 'apiKey', adminKey);
    const existing = await tx.orm.user.findUnique({ where: { email } });
    if (existing) await endSignIns(tx, existing.id);
    await liftThrottle(tx, email);
    // Every signed field is set anew, so this takes back a user whose row was forged, too.
    const fields = { ...NO_SIGN_IN, email, name, role: 'admin', passwordHash, disabledAt: null };
    const user = existing ? await overwriteSigned(tx, 'user', existing, fields) : await createUser(tx, fields);
    const holder = toKeyCaller({ ...adminKey, tier: 'admin', client: null }, visitor.ip);
    tx.record(holder, { action: 'user.setup', ...about.user(user), details: { created: !existing } });
    return startSession(tx, visitor, user, 'admin key');
  });
  forgetDeliveredKey(store, hash);
  return signedIn;
}
