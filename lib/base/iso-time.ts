import { DAY, HOUR, MINUTE, SECOND } from './time';

const DATE = /^(\d{4})-?(?:(\d\d)-?(\d\d)|(\d{3})|W(\d\d)-?([1-7]))$/i;
/** A `+` that was not encoded in a URL arrives as a space. */
const CLOCK = /^(\d\d)(?::?(\d\d)(?::?(\d\d))?)?(?:[.,](\d+))?(?:(Z)|([-−+ ])(\d\d)(?::?(\d\d))?)?$/i;

/** The start in UTC of a calendar, ordinal or week date, if there is such a day. */
function startOfDay(text: string): number | undefined {
  const [, digits, month, day, ordinal, week, weekday] = DATE.exec(text) ?? [];
  const year = Number(digits);
  // Not `Date.UTC`, which takes the year 31 for 1931.
  const at = (monthIndex: number, date: number): Date => new Date(new Date(0).setUTCFullYear(year, monthIndex, date));
  if (month) {
    const date = at(Number(month) - 1, Number(day));
    return date.getUTCMonth() === Number(month) - 1 ? date.getTime() : undefined;
  }
  // Week 1 holds 4 January, and a week belongs to the year of its Thursday.
  const date = at(0, week ? 8 - (at(0, 4).getUTCDay() || 7) + 7 * (Number(week) - 1) : Number(ordinal));
  return date.getUTCFullYear() === year ? date.getTime() + (Number(weekday ?? 4) - 4) * DAY : undefined;
}

/** Every form of ISO 8601 that names a day and a zone, and RFC 3339's space. A date alone is its start in UTC. */
export function readIsoTime(text: string): Date | 'no zone' | undefined {
  const [, date = '', clock = '00Z'] = /^([^T ]*)(?:[T ](.*))?$/i.exec(text.trim()) ?? [];
  const [, hours, minutes, seconds, fraction = '0', utc, sign, zoneHours, zoneMinutes] = CLOCK.exec(clock) ?? [];
  const start = startOfDay(date);
  const [h = 0, m = 0, s = 0, zh = 0, zm = 0] = [hours, minutes, seconds, zoneHours, zoneMinutes].map((digits) =>
    Number(digits ?? 0),
  );
  // A fraction is of the last unit that is written. What is less than a millisecond is dropped.
  const unit = seconds ? SECOND : minutes ? MINUTE : HOUR;
  const part = Math.floor((Number(fraction.slice(0, 9).padEnd(9, '0')) * unit) / 1e9);
  const sinceStart = h * HOUR + m * MINUTE + s * SECOND + part;
  if (start === undefined || !hours || m > 59 || s > 60 || (h > 23 && sinceStart > DAY) || zh > 23 || zm > 59)
    return undefined;
  if (!utc && !sign) return 'no zone';
  return new Date(start + sinceStart + (sign === '-' || sign === '−' ? 1 : -1) * (zh * HOUR + zm * MINUTE));
}
