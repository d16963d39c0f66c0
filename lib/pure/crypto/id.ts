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

/** A new id that sorts after this one, even if the clock was ahead when this one was made. */
export function newIdAfter(earlier = ''): string {
  const id = newId();
  return id > earlier ? id : (BigInt(`0x${earlier.slice(0, 16)}`) + 1n).toString(16).padStart(16, '0') + id.slice(16);
}
