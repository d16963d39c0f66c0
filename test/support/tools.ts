import { execFileSync, spawnSync } from 'node:child_process';

/** A test that needs a server or a program is skipped without it, except in CI, which must have them all. */
export function available(name, present) {
  if (!present && process.env.TEST_EVERYTHING) throw new Error(`${name} is missing, and TEST_EVERYTHING is set.`);
  return Boolean(present);
}

export function hasProgram(name, ...check) {
  const result = spawnSync(name, check.length > 0 ? check : ['--version'], { stdio: 'ignore' });
  return available(name, check.length > 0 ? result.status === 0 : !result.error);
}

/** The variables with which a program's clock is off by a time such as `+400d`. It takes faketime. */
export function shiftedClock(FAKETIME) {
  const LD_PRELOAD = execFileSync('faketime', ['now', 'printenv', 'LD_PRELOAD'], { encoding: 'utf8' }).trim();
  return { LD_PRELOAD, FAKETIME, FAKETIME_DONT_FAKE_MONOTONIC: '1' };
}

/** Debian's own Python, which is the one that sees Debian's packages. */
export const PYTHON = process.env.TEST_PYTHON ?? 'python3';

export const isRoot = process.getuid?.() === 0;
export const NOBODY = { uid: 65534, gid: 65534 };
