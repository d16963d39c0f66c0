// The command's side of the device flow (RFC 8628): it asks for a code, and then asks what became of it.
import { randomBytes, randomInt } from 'node:crypto';
import { KeywardError } from '@/lib/base/errors';
import { forRecord } from '@/lib/base/text';
import { DAY, fromNow, HOUR, iso, MINUTE } from '@/lib/base/time';
import { toUserCaller } from '@/lib/operations/users/sessions';
import { findGenuineUser } from '@/lib/operations/users/user-row';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import type { DeviceLogin, Orm, Prisma } from '@/lib/store/db/database';
import { promptly } from '@/lib/store/db/errors';
import { signed } from '@/lib/store/keyring/signatures';
import type { Visitor } from '@/lib/store/rights/caller';
import { requireGenuine } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { mintShortKey, type MintedKey } from './short-key';

export const CODE_LIFE = 10 * MINUTE;
const PERSONAL_KEY_LIFE = 30 * DAY;
const READS_PROTECTED_FOR = HOUR;
const MOST_WAITING = { fromOneAddress: 20, inAll: 2000 };
/** No vowels, so no words, and nothing that looks like a digit (section 6.1). Eight of them hold 34 bits. */
const LETTERS = 'BCDFGHJKLMNPQRSTVWXZ';

/** One that ends too far ahead was begun while the clock was wrong. */
export const whereOpen = (): Prisma.DeviceLoginWhereInput => ({
  expiresAt: { gt: new Date(), lt: fromNow(2 * CODE_LIFE) },
});

async function requireRoom(orm: Orm, ip: string | null): Promise<void> {
  const count = (where: object): Promise<number> => orm.deviceLogin.count({ where: { ...where, ...whereOpen() } });
  if ((await count({ ip })) >= MOST_WAITING.fromOneAddress || (await count({})) >= MOST_WAITING.inAll)
    throw new KeywardError('rate_limited', 'Too many logins are waiting for an answer. Try again in 10 minutes.');
}

/** Anyone may ask. `machine` is their own word. */
export async function beginDeviceLogin(
  store: Store,
  { ip }: Visitor,
  machine: string,
  asksForProtected = false,
): Promise<{ deviceCode: string; userCode: string }> {
  // Without the lock first, so that a flood costs no writes.
  await promptly(requireRoom(store.db.orm, ip));
  const deviceCode = randomBytes(32).toString('base64url');
  const code = Array.from({ length: 8 }, () => LETTERS[randomInt(LETTERS.length)]).join('');
  await write(store, async (tx) => {
    await tx.orm.deviceLogin.deleteMany({ where: { NOT: whereOpen() } });
    await requireRoom(tx.orm, ip);
    const row = {
      id: sha256Hex(deviceCode),
      codeHash: sha256Hex(code),
      machine:
        forRecord(machine, 64)
          .replace(/\p{Cf}/gu, '')
          .trim() || 'an unnamed machine',
      ip,
      createdAt: tx.now,
      expiresAt: fromNow(CODE_LIFE),
      protected: asksForProtected || null,
    };
    await tx.orm.deviceLogin.create({ data: signed(tx.keyring, 'deviceLogin', row) });
  });
  return { deviceCode, userCode: `${code.slice(0, 4)}-${code.slice(4)}` };
}

/** The refusals have the names of section 3.5. */
type Outcome = 'authorization_pending' | 'access_denied' | 'expired_token' | (MintedKey & { email: string });

/** Gives the personal key once, after a person has approved. Until then it only reads. */
export async function finishDeviceLogin(store: Store, { ip }: Visitor, deviceCode: string): Promise<Outcome> {
  const id = sha256Hex(deviceCode);
  const find = (orm: Orm): Promise<DeviceLogin | null> => orm.deviceLogin.findFirst({ where: { id, ...whereOpen() } });
  const seen = await promptly(find(store.db.orm));
  if (!seen) return 'expired_token';
  if (!seen.approved) return seen.approved === null ? 'authorization_pending' : 'access_denied';
  return write(store, async (tx) => {
    const row = await find(tx.orm);
    if (row?.id !== id) return 'expired_token';
    const { approved, userId, machine } = requireGenuine(tx, 'deviceLogin', row);
    const user = approved && userId ? await findGenuineUser(tx, userId) : undefined;
    if (!user || user.disabledAt) return 'access_denied';
    await tx.orm.deviceLogin.delete({ where: { id } });
    const caller = toUserCaller(user, { id: '', authenticatedAt: tx.now }, ip);
    const protectedUntil = row.protected ? fromNow(READS_PROTECTED_FOR) : undefined;
    const expiresAt = fromNow(PERSONAL_KEY_LIFE);
    const minted = await mintShortKey(tx, caller, { label: machine, expiresAt, protectedUntil });
    const details = { key: minted.id, expiresAt: iso(expiresAt), protectedUntil: protectedUntil?.toISOString() };
    tx.record(caller, { action: 'shortkey.issue', targetName: machine, details });
    return { ...minted, email: user.email };
  });
}
