import { z } from 'zod';
import { DAY, fromNow } from '@/lib/base/time';
import { expiry, line, paging, timestamp } from './common';
import { LIMITS } from './limits';
import { clientName, clientRef, secretName, secretValue } from './secrets';

const NAMES_RULE = `A request is for 1 to ${LIMITS.requestNames} names.`;

export const requestBody = z.strictObject({
  names: z
    .array(secretName, NAMES_RULE)
    .min(1, NAMES_RULE)
    .max(LIMITS.requestNames, NAMES_RULE)
    .transform((names) => [...new Set(names)]),
  note: line('A note', LIMITS.note).optional().describe('Whoever opens the link reads it.'),
  expiresAt: expiry
    .refine(
      (date) => !date || date <= fromNow(LIMITS.requestDays * DAY),
      `A request lasts at most ${LIMITS.requestDays} days.`,
    )
    .optional()
    .describe('By default in 3 days.'),
});
export const newRequest = clientRef.extend(requestBody.shape);
export const requestQuery = paging.extend({ client: clientName.optional() });

export const requestLink = z.object({ token: z.string().max(200) });
export const handingIn = requestLink.extend({
  values: z.array(z.tuple([secretName, secretValue])).max(LIMITS.requestNames, NAMES_RULE),
});

export const requestRecord = z.object({
  id: z.string(),
  client: z.string(),
  names: z.array(z.string()),
  note: z.string(),
  createdAt: timestamp,
  createdBy: z.string(),
  expiresAt: timestamp,
});
export const madeRequest = requestRecord.extend({
  url: z.string().describe('It is given only this once.'),
  warning: z.string().optional().describe('If nobody could approve what is handed in.'),
});

export type RequestRecord = z.output<typeof requestRecord>;
export type MadeRequest = z.output<typeof madeRequest>;
