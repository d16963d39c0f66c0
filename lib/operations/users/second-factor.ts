import { KeywardError } from '@/lib/base/errors';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import { newId } from '@/lib/pure/crypto/id';
import { enrolmentUri, newRecoveryCodes, newSeed, stepOfCode } from '@/lib/pure/crypto/totp';
import { about } from '@/lib/store/chain/event';
import type { SecondFactor, User } from '@/lib/store/db/database';
import { openPlaintext, requirePlaintext, rowContext, sealValue } from '@/lib/store/keyring/seal-value';
import { signed } from '@/lib/store/keyring/signatures';
import type { UserCaller } from '@/lib/store/rights/caller';
import { forgedError, toForgery } from '@/lib/store/rights/forgery';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import { requireGenuine, updateSigned } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { findGenuineUser } from './user-row';

const contextOf = (id: string): string => rowContext('second_factors', id, 'seed');

/** The one that a user's row names. Without it they are refused, and never let in by the password alone. */
export async function findSecondFactor(tx: Transaction, { email, secondFactorId }: User): Promise<SecondFactor> {
  const id = secondFactorId ?? '';
  const factor = await tx.orm.secondFactor.findUnique({ where: { id } });
  if (factor?.id !== id) throw forgedError(toForgery('secondFactor', { id, name: `of ${email}` }));
  return requireGenuine(tx, 'secondFactor', factor);
}

/** Accepts an authenticator's code or a recovery code, each only once, and says which it was. `also` is stored with it. */
export async function spendCode(
  tx: Transaction,
  factor: SecondFactor,
  code: string,
  also: Partial<SecondFactor> = {},
): Promise<string> {
  if (!code)
    throw new KeywardError('code_required', 'Enter the code from your authenticator app, or a recovery code.', {
      field: 'code',
    });

  const hashes = JSON.parse(factor.recoveryCodes) as string[];
  const left = hashes.filter((hash) => hash !== sha256Hex(code));
  if (left.length < hashes.length) {
    await updateSigned(tx, 'secondFactor', factor, { recoveryCodes: JSON.stringify(left), ...also });
    return 'recovery code';
  }
  const step = stepOfCode(
    requirePlaintext(
      openPlaintext(tx.keyring, factor.seed, contextOf(factor.id)),
      'Use a recovery code: your second factor',
    ),
    code,
  );
  if (step === undefined || step <= factor.lastStep)
    throw new KeywardError('wrong_credentials', 'That code is wrong or has been used. Wait for the next one.', {
      field: 'code',
    });
  await updateSigned(tx, 'secondFactor', factor, { lastStep: step, ...also });
  return 'code';
}

/** The factor counts only once a code has shown that the app holds the seed. */
export async function beginSecondFactor(store: Store, caller: UserCaller): Promise<{ seed: string; uri: string }> {
  requireRecentSignIn(caller);
  const id = newId();
  const seed = newSeed();
  await write(store, async (tx) => {
    const { orm, keyring } = tx;
    if ((await findGenuineUser(tx, caller.id)).secondFactorId)
      throw new KeywardError('conflict', 'You have a second factor. Remove it first.');
    await orm.secondFactor.deleteMany({ where: { userId: caller.id } });
    await orm.secondFactor.create({
      data: {
        ...signed(keyring, 'secondFactor', { id, userId: caller.id, lastStep: 0, recoveryCodes: '[]' }),
        keyVersion: keyring.current,
        seed: sealValue(keyring, seed, contextOf(id)),
      },
    });
  });
  return { seed, uri: enrolmentUri(seed, caller.email) };
}

/** Returns the recovery codes, this once. */
export function confirmSecondFactor(store: Store, caller: UserCaller, { code }: { code: string }): Promise<string[]> {
  return write(store, async (tx) => {
    const user = await findGenuineUser(tx, caller.id);
    const factor = await tx.orm.secondFactor.findFirst({ where: { userId: user.id, confirmedAt: null } });
    if (factor?.userId !== user.id || user.secondFactorId)
      throw new KeywardError('conflict', 'No second factor is waiting for its first code. Start again.');
    const codes = newRecoveryCodes();
    const confirmed = { confirmedAt: tx.now, recoveryCodes: JSON.stringify(codes.map(sha256Hex)) };
    await spendCode(tx, requireGenuine(tx, 'secondFactor', factor), code, confirmed);
    await updateSigned(tx, 'user', user, { secondFactorId: factor.id });
    tx.record(caller, { action: 'user.secondfactor', ...about.user(caller), details: { enabled: true } });
    return codes.map((text) => text.replace(/(.{4})(?!$)/g, '$1-'));
  });
}

export async function removeSecondFactor(store: Store, caller: UserCaller): Promise<void> {
  requireRecentSignIn(caller);
  await write(store, async (tx) => {
    const user = await findGenuineUser(tx, caller.id);
    await tx.orm.secondFactor.deleteMany({ where: { userId: caller.id } });
    await updateSigned(tx, 'user', user, { secondFactorId: null });
    if (user.secondFactorId)
      tx.record(caller, { action: 'user.secondfactor', ...about.user(caller), details: { enabled: false } });
  });
}
