import fc from 'fast-check';
import { afterEach, vi } from 'vitest';
import { cleanUp } from './clean-up';
import './stretch-once.cjs';

fc.configureGlobal({ seed: Number(process.env.TEST_SEED ?? 20_260_101), numRuns: 300 });
afterEach(cleanUp);

// Stretching a master key takes longer than most tests, so those of one file share the result for each key.
vi.mock('@/lib/pure/crypto/master-key', async (importReal) => {
  const [real, seals] = [await importReal(), new Map()];
  const prepareMasterSeal = (key) => seals.get(key) ?? seals.set(key, real.prepareMasterSeal(key)).get(key);
  return { ...real, prepareMasterSeal };
});

// Likewise for the password of the tests' users. Any other gets a salt of its own.
vi.mock('@/lib/pure/crypto/password', async (importReal) => {
  const real = await importReal();
  let shared;
  const hashPassword = (password) =>
    password === 'a long enough password' ? (shared ??= real.hashPassword(password)) : real.hashPassword(password);
  return { ...real, hashPassword };
});
