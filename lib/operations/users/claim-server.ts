import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { forgetDeliveredKey } from '@/lib/operations/keys/admin-key';
import { whereActive } from '@/lib/operations/keys/key-record';
import { hashApiKey } from '@/lib/pure/crypto/api-key';
import { newId } from '@/lib/pure/crypto/id';
import { hashPassword } from '@/lib/pure/crypto/password';
import type { claim } from '@/lib/pure/schemas/users';
import type { Visitor } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { ApiKey, Orm } from '@/lib/store/db/database';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { clearSignIn } from './find-user';
import { startSession, type SignedIn } from './sessions';
import { throttled } from './throttle';

export async function hasUsers(store: Store): Promise<boolean> {
  return (await store.db.orm.user.findFirst({ select: { id: true } })) !== null;
}

const findAdminKey = (orm: Orm, hash: string): Promise<ApiKey | null> =>
  orm.apiKey.findFirst({ where: { hash, tier: 'admin', ...whereActive() } });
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
  if (!(await findAdminKey(store.db.orm, hash))) {
    return throttled(store, visitor, { action: 'user.setup' }, { [`setup ${visitor.ip}`]: 5 }, () =>
      Promise.reject(wrongKey()),
    );
  }
  const passwordHash = await hashPassword(password);
  const signedIn = await write(store, async (tx) => {
    const adminKey = await findAdminKey(tx.orm, hash);
    if (!adminKey) throw wrongKey();
    const existing = await tx.orm.user.findUnique({ where: { email } });
    if (existing) await clearSignIn(tx, existing.id);
    const data = { name, role: 'admin', passwordHash, disabledAt: null };
    const user = await tx.orm.user.upsert({
      where: { email },
      update: data,
      create: { ...data, id: newId(), email, createdAt: tx.now },
    });
    const holder = {
      kind: 'key',
      id: adminKey.id,
      label: adminKey.label,
      tier: 'admin',
      client: null,
      ip: visitor.ip,
    } as const;
    tx.record(holder, { action: 'user.setup', ...about.user(user), details: { created: !existing } });
    return startSession(tx, visitor, user, 'admin key');
  });
  forgetDeliveredKey(store, hash);
  return signedIn;
}
