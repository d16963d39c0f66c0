import { randomBytes } from 'node:crypto';

let last = 0n;

/**
 * 32 hex digits: the time in milliseconds with a counter, then 64 random bits. Ids sort in the order of their making,
 * so that they serve as cursors and new rows land at the end of an index.
 */
export function newId(): string {
  const now = BigInt(Date.now()) << 16n;
  last = now > last ? now : last + 1n;
  return last.toString(16).padStart(16, '0') + randomBytes(8).toString('hex');
}
