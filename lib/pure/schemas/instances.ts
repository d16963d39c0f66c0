import { z } from 'zod';
import { forRecord } from '@/lib/base/text';
import { timestamp } from './common';

const tag = z
  .string()
  .regex(/^[\da-f]{32}$/, 'That is not the tag of an export.')
  .optional();
const named = z
  .string()
  .max(1000)
  .transform((text) => forRecord(text, 100));

export const reportQuery = z.object({
  routine: z.stringbool().optional().describe('Nothing waits for the answer, so that may take a second.'),
});

export const instanceReport = z.strictObject({
  token: z
    .string()
    .regex(/^[\w-]{32,64}$/, 'The token is 32 to 64 letters and digits.')
    .describe('Drawn at random at its start, and sent with each report.'),
  host: named,
  program: named.describe('The file name, with no argument.'),
  watches: z.boolean().default(false),
  revision: z
    .int32()
    .min(1)
    .optional()
    .describe('The Keyward-Revision of the export with which the program was started.'),
  tag: tag.describe('The ETag, without quotes, of the newest JSON export that has the program’s values.'),
  failedTag: tag.describe('That of an export on which the program has failed.'),
  wants: tag.describe('It asks for a turn to restart with this export.'),
  inTurn: z.boolean().optional().describe('It has been given a turn, which is not over.'),
  ended: z.boolean().optional(),
});

export const reportAnswer = z.object({
  turn: z
    .enum(['go', 'wait', 'halted'])
    .optional()
    .describe('The answer to `wants`. It is halted while another has failed on that export.'),
  seconds: z
    .number()
    .optional()
    .describe('With go, how long the program must run before the turn is over. Otherwise, when to ask again.'),
});

export const instanceRecord = z.object({
  id: z.string(),
  actor: z.string(),
  actorName: z.string().nullable(),
  host: z.string(),
  program: z.string(),
  revision: z.int().nullable().describe('With which its program was started. Null if that is not known.'),
  current: z.boolean().describe('It is known to have the values that a fetch would give now.'),
  lacks: z.array(z.string()).optional().describe('If it is behind and that is known: the first 20 names that differ.'),
  watches: z.boolean(),
  failed: z.boolean().describe('Its program failed on newer values, and runs with those that worked.'),
  state: z.enum(['running', 'silent']),
  startedAt: timestamp,
  seenAt: timestamp,
});

export type InstanceReport = z.output<typeof instanceReport>;
export type ReportAnswer = z.output<typeof reportAnswer>;
export type InstanceRecord = z.output<typeof instanceRecord>;
