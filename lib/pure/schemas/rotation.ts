import { z } from 'zod';
import { counter, timestamp } from './common';

export const newRotation = z.strictObject({
  dryRun: z.boolean().default(false),
  skipUnreadable: z.boolean().default(false),
  reason: z.enum(['routine', 'data_key_exposed']).default('routine'),
});
export const dataKeyRef = z.object({
  version: z.preprocess((text) => String(text).replace(/^v/, ''), counter('The version')),
});

const unreadableValue = z.object({
  table: z.string(),
  label: z.string(),
  reason: z.string(),
  link: z.string().describe('The dashboard page on which to mend it.'),
});

export const rotationRecord = z.object({
  id: z.string(),
  dryRun: z.boolean(),
  state: z.enum(['running', 'paused', 'verifying', 'done', 'failed', 'rolled_back']),
  reason: z.string(),
  rollingBack: z.boolean(),
  cancelled: z.boolean().describe('It was stopped before its end: a dry run by hand, or any by rotate-key.'),
  stalled: z.boolean().describe('The server that was working on it has stopped answering.'),
  skipUnreadable: z.boolean(),
  fromVersion: z.int(),
  toVersion: z.int(),
  total: z.int(),
  processed: z.int(),
  verified: z.int(),
  tables: z.array(z.object({ table: z.string(), count: z.int() })),
  versions: z.array(z.object({ version: z.int(), count: z.int() })),
  unreadable: z.array(unreadableValue).describe('The first 200.'),
  unreadableCount: z.int(),
  estimatedSeconds: z.number().nullable(),
  startedBy: z.string(),
  createdAt: timestamp,
  finishedAt: timestamp.nullable(),
});

export const keyringRecord = z.object({
  current: z.int(),
  versions: z.array(
    z.object({
      version: z.int(),
      state: z.enum(['current', 'retired', 'destroyed']),
      createdAt: timestamp,
      envelopes: z.int(),
    }),
  ),
});

export type UnreadableValue = z.output<typeof unreadableValue>;
export type RotationRecord = z.output<typeof rotationRecord>;
export type RotationState = RotationRecord['state'];
export type KeyringRecord = z.output<typeof keyringRecord>;
