import { scrypt } from 'node:crypto';
import { oneAtATime } from '@/lib/base/async';
import { newSalt } from './aes-gcm';
import { sameBytes } from './hash';

/** OWASP's first choice of settings for scrypt: N = 2^17, r = 8, p = 1. */
const COST = { ln: 17, r: 8, p: 1 };

// One hash takes 128 MiB, so a burst of sign-ins must not run side by side.
const inTurn = oneAtATime();

function derive(password: string, salt: Buffer, { ln, r, p }: typeof COST): Promise<Buffer> {
  const options = { N: 2 ** ln, r, p, maxmem: 256 * r * 2 ** ln };
  return inTurn(
    () =>
      new Promise((resolve, reject) => {
        scrypt(password.normalize('NFKC'), salt, 32, options, (error, key) => (error ? reject(error) : resolve(key)));
      }),
  );
}

/** A PHC string, which carries its own cost so that the cost can rise. */
export async function hashPassword(password: string): Promise<string> {
  const salt = newSalt();
  const [saltText, keyText] = [salt, await derive(password, salt, COST)].map((bytes) =>
    bytes.toString('base64').replace(/=+$/, ''),
  );
  return `$scrypt$ln=${COST.ln},r=${COST.r},p=${COST.p}$${saltText}$${keyText}`;
}

/** Takes as long without a stored hash as with one, so that timing does not tell which users exist. */
export async function passwordMatches(password: string, stored: string | null | undefined): Promise<boolean> {
  const [, ln, r, p, salt = '', key] =
    /^\$scrypt\$ln=(\d+),r=(\d+),p=(\d+)\$([^$]+)\$([^$]+)$/.exec(stored ?? '') ?? [];
  const cost = key ? { ln: Number(ln), r: Number(r), p: Number(p) } : COST;
  return sameBytes(await derive(password, Buffer.from(salt, 'base64'), cost), Buffer.from(key ?? '', 'base64'));
}
