import { KeywardError } from '@/lib/base/errors';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import { newId } from '@/lib/pure/crypto/id';
import { enrolmentUri, newRecoveryCodes, newSeed, stepOfCode } from '@/lib/pure/crypto/totp';
import { requireRecentSignIn } from '@/lib/store/allow';
import type { UserCaller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import type { SecondFactor } from '@/lib/store/db/database';
import { openPlaintext, requirePlaintext, rowContext, sealValue } from '@/lib/store/keyring/seal-value';
import type { Store } from '@/lib/store/store';
import { write, type Transaction } from '@/lib/store/write';

const contextOf = (id: string): string => rowContext('second_factors', id, 'seed');

/** Accepts an authenticator's code or a recovery code, each only once, and says which it was. */
export async function spendCode({ orm, keyring }: Transaction, factor: SecondFactor, code: string): Promise<string> {
  if (!code)
    throw new KeywardError('code_required', 'Enter the code from your authenticator app, or a recovery code.', {
      field: 'code',
    });
  const where = { id: factor.id };
  const hashes = JSON.parse(factor.recoveryCodes) as string[];
  const left = hashes.filter((hash) => hash !== sha256Hex(code));
  if (left.length < hashes.length) {
    await orm.secondFactor.update({ where, data: { recoveryCodes: JSON.stringify(left) } });
    return 'recovery code';
  }
  const step = stepOfCode(
    requirePlaintext(
      openPlaintext(keyring, factor.seed, contextOf(factor.id)),
      'Use a recovery code: your second factor',
    ),
    code,
  );
  if (step === undefined || step <= factor.lastStep)
    throw new KeywardError('wrong_credentials', 'That code is wrong or has been used. Wait for the next one.', {
      field: 'code',
    });
  await orm.secondFactor.update({ where, data: { lastStep: step } });
  return 'code';
}

/** The factor counts only once a code has shown that the app holds the seed. */
export async function beginSecondFactor(store: Store, caller: UserCaller): Promise<{ seed: string; uri: string }> {
  requireRecentSignIn(caller);
  const [id, seed] = [newId(), newSeed()];
  await write(store, async ({ orm, keyring }) => {
    await orm.secondFactor.deleteMany({ where: { userId: caller.id, confirmedAt: null } });
    if (await orm.secondFactor.findUnique({ where: { userId: caller.id } }))
      throw new KeywardError('conflict', 'You have a second factor. Remove it first.');
    await orm.secondFactor.create({
      data: {
        id,
        userId: caller.id,
        recoveryCodes: '[]',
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
    const factor = await tx.orm.secondFactor.findFirst({ where: { userId: caller.id, confirmedAt: null } });
    if (!factor) throw new KeywardError('conflict', 'No second factor is waiting for its first code. Start again.');
    await spendCode(tx, factor, code);
    const codes = newRecoveryCodes();
    await tx.orm.secondFactor.update({
      where: { id: factor.id },
      data: { confirmedAt: tx.now, recoveryCodes: JSON.stringify(codes.map(sha256Hex)) },
    });
    tx.record(caller, { action: 'user.secondfactor', ...about.user(caller), details: { enabled: true } });
    return codes.map((text) => text.replace(/(.{4})(?!$)/g, '$1-'));
  });
}

export async function removeSecondFactor(store: Store, caller: UserCaller): Promise<void> {
  requireRecentSignIn(caller);
  await write(store, async (tx) => {
    const { count } = await tx.orm.secondFactor.deleteMany({ where: { userId: caller.id } });
    if (count > 0)
      tx.record(caller, { action: 'user.secondfactor', ...about.user(caller), details: { enabled: false } });
  });
}
