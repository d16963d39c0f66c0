import { z } from 'zod';
import { FIND_TOO_LARGE, LIMITS } from './limits';
import { secretRef } from './secrets';

export const sensitiveBody = z.strictObject({ sensitive: z.boolean('sensitive is true or false.') });
export const sensitiveMark = secretRef.extend(sensitiveBody.shape);
export const sensitiveSetting = z.object({ name: z.string(), sensitive: z.boolean() });

export const placeRecord = z.object({ client: z.string(), name: z.string() });

export const findBody = z.strictObject({
  text: z.string('The text must be a string.').refine((text) => Buffer.byteLength(text) <= LIMITS.findBytes, {
    error: FIND_TOO_LARGE,
    params: { tooLarge: true },
  }),
});

const foundValue = placeRecord.extend({
  version: z.int().describe('The newest that has this value.'),
  current: z.boolean().describe('False for a former value, and for a deleted secret.'),
  line: z.int().describe('Where it starts, counted from 1.'),
  filling: z.string().optional().describe('For a template: an id of the value that it gave.'),
});
export const foundValues = z.object({
  items: z.array(foundValue),
  more: z.literal(true).optional().describe('There are more than 10,000, so some lines or secrets are left out.'),
  withheld: z
    .literal(true)
    .optional()
    .describe('Protected clients were not searched, since this personal key does not read them.'),
});

export type FoundValue = z.output<typeof foundValue>;
export type FoundValues = z.output<typeof foundValues>;
