import { getISOWeek } from 'date-fns/getISOWeek';
import { parseISO } from 'date-fns/parseISO';
import { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { LIMITS, PLAIN_NAME } from './limits';

/** Text for people to read. Control characters are refused, and PostgreSQL could not store NUL anyway. */
export function line(what: string, limit: number): z.ZodString {
  return z
    .string(`${what} must be text.`)
    .trim()
    .max(limit, `${what} is limited to ${limit} characters.`)
    .refine((text) => !/\p{Cc}/u.test(text) && text.isWellFormed(), `${what} must be one line of text.`)
    .refine((text) => !/sk-cap-[A-Z2-7]{52}/.test(text), `${what} must not hold an API key.`);
}

export const id = z.string().regex(/^[\w-]{1,64}$/, 'That is not an id.');
export const byId = z.object({ id });
export const nothing = z.undefined();
export const search = line('A search', 200).optional();
export const timestamp = z.iso.datetime();

const TIME_RULE = 'A time is written in ISO 8601, such as 2031-05-17T09:30:00Z.';
const NO_ZONE = 'The time has no zone. Add Z for UTC, or an offset such as +09:00.';

/** `parseISO` takes a month for a day, and a zone that is missing or wrong for another. */
const DAY_CLOCK_ZONE =
  /^(\d{4}-?(?:\d\d-?\d\d|\d{3}|W\d\d-?\d))(?:[T ]([\d:.,]+)(Z|[-+ ](?:[01]\d|2[0-3])(?::?\d\d)?)?)?$/;

export const time = z
  .string(TIME_RULE)
  .describe('ISO 8601 with a zone, or a date, which means its start in UTC.')
  .transform((text, context) => {
    const [, day = '', clock, zone] = DAY_CLOCK_ZONE.exec(text.trim().toUpperCase().replace('−', '-')) ?? [];
    // A `+` that was not encoded in a URL arrives as a space.
    const read = parseISO(`${day}T${clock ?? '00'}${zone?.replace(' ', '+') ?? 'Z'}`);
    if (Number.isNaN(read.getTime()) || (day.includes('W53') && getISOWeek(parseISO(day)) !== 53))
      context.addIssue(TIME_RULE);
    else if (clock && !zone) context.addIssue(NO_ZONE);
    else return read;
    return z.NEVER;
  })
  .refine(
    (date) => date.getUTCFullYear() >= 1970 && date.getUTCFullYear() <= 9999,
    'The year must be from 1970 to 9999.',
  );

export const expiry = time
  .refine((date) => date.getTime() > Date.now(), 'The expiry must be in the future.')
  .nullable();

/** How clients, projects, environments, groups and trusts are named. */
export function plainName(whose: string): z.ZodString {
  const rule = `${whose} name is 1 to 63 of a-z 0-9 . _ - and starts with a letter or digit.`;
  return z.string(rule).regex(PLAIN_NAME, rule).toLowerCase();
}

export const email = line('An email address', 254)
  .toLowerCase()
  .regex(/^[^\s@]+@[^\s@]+$/, 'Enter an email address.');

export function counter(what: string, most = 2 ** 31 - 1): z.ZodCoercedNumber<string | number> {
  const message = `${what} is a whole number from 1 to ${most.toLocaleString('en-US')}.`;
  return z.coerce.number<string | number>(message).int(message).min(1, message).max(most, message);
}

const DAYS_RULE = 'The interval is a whole number of days, from 1 to 3,650.';
export const everyDays = z.int(DAYS_RULE).min(1, DAYS_RULE).max(3650, DAYS_RULE).nullish();

export const paging = z.object({
  limit: counter('The limit', LIMITS.pageSize).default(100),
  cursor: z
    .string()
    .regex(/^[\w.-]{1,200}$/, 'That is not a cursor that this list gave.')
    .optional(),
});
export type Paging = z.output<typeof paging>;

export interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
}

export function pageSchema<Item extends z.ZodType>(item: Item): z.ZodType<Page<z.output<Item>>> {
  return z.object({ items: z.array(item), nextCursor: z.string().nullable() });
}

/** From `limit + 1` rows: the extra one only tells that there is more. */
export function toPage<Item>(rows: Item[], limit: number, cursorOf: (item: Item) => string): Page<Item> {
  const items = rows.slice(0, limit);
  const last = items.at(-1);
  return { items, nextCursor: rows.length > limit && last ? cursorOf(last) : null };
}

/** One change or proposal can name 10,000 secrets, so a page of them ends early once it holds this much. */
const PAGE_BYTES = 2 * 1024 * 1024;

export function toSizedPage<Item extends { size: number }>(
  rows: Item[],
  limit: number,
  cursorOf: (item: Item) => string,
): Page<Item> {
  let bytes = 0;
  const fitting = rows.filter(({ size }) => (bytes += size) - size < PAGE_BYTES).length;
  return toPage(rows, Math.min(limit, fitting), cursorOf);
}

/** How every door reads input. No message quotes what was sent. */
export function parse<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const [issue] = result.error.issues as [z.core.$ZodIssue];
  const field = issue.path[0]?.toString();
  if (issue.code === 'unrecognized_keys') {
    const known = schema instanceof z.ZodObject ? ` The fields are ${Object.keys(schema.shape).join(', ')}.` : '';
    throw new KeywardError('invalid_input', `The request has an unknown field.${known}`);
  }
  const tooLarge = issue.code === 'custom' && issue.params?.tooLarge === true;
  // Our own messages are sentences that name their subject. Zod's are not.
  const message = issue.message.endsWith('.') ? issue.message : `${field ?? 'The request'}: ${issue.message}.`;
  throw new KeywardError(tooLarge ? 'too_large' : 'invalid_input', message, { field });
}
