import { randomBytes } from 'node:crypto';
import { base32nopad } from '@scure/base';
import { Secret, TOTP } from 'otpauth';

const totp = (seed: string, label = ''): TOTP =>
  new TOTP({ issuer: 'Keyward', label, secret: Secret.fromBase32(seed) });

/** 160 bits, as RFC 4226 recommends. */
export function newSeed(): string {
  return base32nopad.encode(randomBytes(20));
}

export function enrolmentUri(seed: string, email: string): string {
  return totp(seed, email).toString();
}

/** The 30-second step of RFC 6238 for which the code is right, allowing one step of drift either way. */
export function stepOfCode(seed: string, code: string, timestamp = Date.now()): number | undefined {
  const drift = /^\d{6}$/.test(code) ? totp(seed).validate({ token: code, timestamp, window: 1 }) : null;
  return drift === null ? undefined : Math.floor(timestamp / 30_000) + drift;
}

/** 80 random bits each, enough to be kept as a fast hash. */
export function newRecoveryCodes(): string[] {
  return Array.from({ length: 10 }, () => base32nopad.encode(randomBytes(10)));
}
