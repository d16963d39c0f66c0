import { z } from 'zod';
import { LIMITS } from './limits';
import { clientName, secretName } from './secrets';

const names = z.array(secretName).max(LIMITS.importSecrets, 'A check is limited to 10,000 names.');

export const checkBody = z.strictObject({
  names: names.optional().describe('Those that it must have.'),
  like: clientName.optional().describe('It must have the names of this client too. With neither, its own are checked.'),
  ignore: names.optional().describe('These may be missing or empty.'),
});

export const checkResult = z.object({
  ok: z.boolean(),
  checked: z.int().describe('How many names were expected.'),
  missing: z.array(z.string()),
  empty: z.array(z.string()).describe('Also the empty parts of an expected template.'),
  broken: z.array(z.object({ name: z.string(), reason: z.string() })).describe('Each of these fails every fetch.'),
  more: z.literal(true).optional().describe('A list was cut at 1,000.'),
});

export type CheckBody = z.output<typeof checkBody>;
export type CheckResult = z.output<typeof checkResult>;
