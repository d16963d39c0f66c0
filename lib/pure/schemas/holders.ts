import { z } from 'zod';
import { byText } from '@/lib/base/lists';
import { forRecord } from '@/lib/base/text';
import { id, line, type Page, paging, type Paging, timestamp, toPage } from './common';
import { LIMITS } from './limits';
import { type SecretRef, versionRef } from './secrets';
import { placeRecord } from './values';

const ACTOR_RULE = 'An actor is user:<email>, key:<id>, trust:<id>, sync:<id> or leak:<id>.';

export const byActor = z.object({
  actor: line('An actor', 300)
    .regex(/^(user|key|trust|sync|leak):./, ACTOR_RULE)
    .toLowerCase()
    .describe(
      'user:<email>, key:<id>, trust:<id> or sync:<id>, as in the audit log, or the leak:<id> of values that have leaked.',
    ),
});

/** A place in these lists may hold an email address, which a plain cursor cannot. */
const cursorAt = (place: string): string => Buffer.from(place).toString('base64url');
export const holderQuery = paging.extend({
  cursor: z
    .string()
    .regex(/^[\w-]{1,2000}$/, 'That is not a cursor that this list gave.')
    .transform((text) => forRecord(Buffer.from(text, 'base64url').toString(), 500))
    .optional(),
});
/** No name has a space, which sorts before all that they have. */
export const placeOrder = ({ client, name }: SecretRef): string => `${client} ${name}`;

/** A page of a list that has been worked out whole. `orderOf` gives each item a text of its own to be sorted by. */
export function pageOf<Item>(
  items: Item[],
  { cursor = '', limit }: Paging,
  orderOf: (item: Item) => string,
): Page<Item> {
  let first: [string, Item][] = [];
  let last: string | undefined;
  const trim = (): void => {
    first = first.sort(byText(([order]) => order)).slice(0, limit + 1);
    last = first[limit]?.[0];
  };
  // Sorting all of a long list at once would hold up other requests.
  for (const item of items) {
    const order = orderOf(item);
    if (order > cursor && (last === undefined || order < last) && first.push([order, item]) > 2 * limit + 1) trim();
  }
  trim();
  const page = toPage(first, limit, ([order]) => cursorAt(order));
  return { ...page, items: page.items.map(([, item]) => item) };
}

export const exposureQuery = holderQuery.extend(byActor.shape);

const at = timestamp.describe('When it first had that version.');
const through = placeRecord.optional().describe('The other secret through which it has had the value.');

export const holderRecord = z.object({
  actor: z.string(),
  actorName: z.string().nullable(),
  version: z.int().describe('The newest that it has been given or has written.'),
  at,
  through,
  current: z
    .boolean()
    .describe(
      'That version has the value that the secret has now, and so has each of its running instances, or a sync’s platform.',
    ),
  active: z
    .boolean()
    .describe('False for a key that is revoked or expired, a disabled user, and a deleted trust or sync.'),
  running: z.int().describe('How many of its instances are running. With none, it is only known to have fetched.'),
  behind: z.int().describe('How many of those do not have the current value.'),
});

const exposedValue = placeRecord.extend({
  version: z.int().describe('The version that the actor holds. If it has had the value elsewhere, the newest.'),
  at,
  through,
  key: z.string().optional().describe('For a user: the id of the key of theirs that has had it.'),
});

const hidden = z
  .enum(['yes', 'no', 'unknown'])
  .describe('Whether the list has more in clients that the caller may not see.');
const counts = z.object({ in_use: z.int(), replaced: z.int(), revoked: z.int() });
const nextCursor = z.string().nullable();

export const exposureList = z.object({
  items: z.array(exposedValue),
  replaced: z.int().describe('How many other values are no longer in use, but not known to be revoked.'),
  hidden,
  nextCursor,
});

const checklistItem = exposedValue.extend({
  state: z.enum(['in_use', 'replaced', 'revoked']),
  confirmed: z.object({ by: z.string(), at: timestamp }).optional().describe('Who has said that it is revoked.'),
});
export const checklist = z.object({ items: z.array(checklistItem), counts, hidden, nextCursor });

const someOf = <Item extends z.ZodType>(item: Item): z.ZodArray<Item> =>
  z.array(item).min(1, 'Name at least one value.').max(LIMITS.pageSize, 'Name at most 1,000 values at a time.');

export const revokedValues = z.strictObject({ ...byActor.shape, values: someOf(versionRef) });
export const leakReport = z.strictObject({
  values: someOf(versionRef.extend({ filling: id.optional().describe('As a search gave it. By default the newest.') })),
});

export type ExposureQuery = z.output<typeof exposureQuery>;
export type HolderRecord = z.output<typeof holderRecord>;
export type ExposureList = z.output<typeof exposureList>;
export type ChecklistItem = z.output<typeof checklistItem>;
export type ChecklistPage = z.output<typeof checklist>;
