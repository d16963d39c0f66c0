import { ago, DAY, dayOf, HOUR } from '@/lib/base/time';
import { LIMITS } from './schemas/limits';
import type { Due } from './schemas/secrets';

/**
 * A date with no time, and an interval, last for their whole day. A server does not know its users' zones, so by
 * default `today` is the day of the last zone on Earth.
 */
export function isOverdue({ at, reason }: Due, today = dayOf(ago(12 * HOUR))): boolean {
  const isDay = reason === 'interval' || (reason === 'date' && Date.parse(at) % DAY === 0);
  return isDay ? at.slice(0, 10) < today : Date.parse(at) <= Date.now();
}

/** Overdue, or near enough to be shown. With a short interval that is its last third, or it would always be so. */
export function isSoonDue(due: Due | undefined): due is Due {
  const days = Math.min(LIMITS.dueSoonDays, due?.reason === 'interval' ? Number(due.everyDays) / 3 : Infinity);
  return due !== undefined && Date.parse(due.at) < Date.now() + days * DAY;
}

export function describeDue(due: Due, today?: string): string {
  const [past, future] = due.reason === 'certificate' ? ['expired', 'expires'] : ['was due', 'is due'];
  return `${isOverdue(due, today) ? past : future} on ${due.at.slice(0, 10)}`;
}
