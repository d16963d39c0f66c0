import { z } from 'zod';
import { forRecord } from '@/lib/base/text';
import { line, paging, timestamp } from './common';

const ACTOR_RULE = 'An actor is user:<email>, key:<id> or trust:<id>.';

export const byActor = z.object({
  actor: line('An actor', 300)
    .regex(/^(user|key|trust):./, ACTOR_RULE)
    .toLowerCase()
    .describe('user:<email>, key:<id> or trust:<id>, as in the audit log.'),
});

/** A place in these lists may hold an email address, which a plain cursor cannot. */
export const cursorAt = (place: string): string => Buffer.from(place).toString('base64url');
export const holderQuery = paging.extend({
  cursor: z
    .string()
    .regex(/^[\w-]{1,2000}$/, 'That is not a cursor that this list gave.')
    .transform((text) => forRecord(Buffer.from(text, 'base64url').toString(), 500))
    .optional(),
});
export const exposureQuery = holderQuery.extend(byActor.shape);

const at = timestamp.describe('When it first had that version.');

export const holderRecord = z.object({
  actor: z.string(),
  actorName: z.string().nullable(),
  version: z.int().describe('The newest that it has been given or has written.'),
  at,
  current: z.boolean().describe('That version has the value that the secret has now.'),
  active: z.boolean().describe('False for a key that is revoked or expired, a disabled user and a deleted trust.'),
});
export const exposedValue = z.object({
  client: z.string(),
  name: z.string(),
  version: z.int().describe('The version that the actor holds.'),
  at,
});

export type ExposureQuery = z.output<typeof exposureQuery>;
export type HolderRecord = z.output<typeof holderRecord>;
export type ExposedValue = z.output<typeof exposedValue>;
