export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export function ago(milliseconds: number): Date {
  return new Date(Date.now() - milliseconds);
}

export function fromNow(milliseconds: number): Date {
  return new Date(Date.now() + milliseconds);
}

/** Further ahead than the clocks of two servers differ, so it was taken from a wrong clock. */
export const isInTheFuture = (time: Date): boolean => time > fromNow(5 * MINUTE);

/** A time in the future does not count as recent. */
export function isWithinLast(milliseconds: number, time: Date): boolean {
  return time > ago(milliseconds) && !isInTheFuture(time);
}

/** The day in UTC, as `2031-05-17`. */
export function dayOf(time: Date): string {
  return time.toISOString().slice(0, 10);
}

export function iso(time: Date | null): string | null {
  return time?.toISOString() ?? null;
}

export function hasExpired({ expiresAt }: { expiresAt: Date | number | null }): boolean {
  return expiresAt !== null && Number(expiresAt) <= Date.now();
}

/** How long this process has been running. */
export function sinceStart(): number {
  return process.uptime() * SECOND;
}

/** As long again, from now. A key that was issued by a clock that ran ahead may have no lifetime to go by. */
export function renewedExpiry(createdAt: Date, expiresAt: Date): Date {
  return fromNow(expiresAt > createdAt ? expiresAt.getTime() - createdAt.getTime() : DAY);
}
