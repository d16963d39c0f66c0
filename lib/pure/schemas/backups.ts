import { z } from 'zod';
import { timestamp } from './common';
import { keyRecord } from './keys';
import { userRecord } from './users';

export const backupRecord = z.object({
  name: z.string(),
  madeAt: timestamp,
  bytes: z.int(),
  cause: z.enum(['schedule', 'by_hand', 'upgrade']),
  state: z
    .enum(['checked', 'flawed', 'changed', 'gone', 'old_key', 'unchecked'])
    .describe('checked: it was read back, every envelope decrypted, and the file has not changed since.'),
  offSite: z.boolean().describe('A copy has been read back from the bucket.'),
});
export const madeBackup = backupRecord.extend({ warning: z.string().optional() });

const pause = z.object({
  backupMadeAt: timestamp,
  knownUpTo: timestamp.describe('A key that was revoked after this time works again, and so does a disabled user.'),
  newer: z.array(z.string()).describe('The newer data and logs that were read.'),
  unread: z.array(z.string()).describe('Why others could not be.'),
  carriedOver: z.array(z.string()).describe('The access that was ended again.'),
  notCarriedOver: z.array(z.string()).describe('What had changed since, and is as in the backup.'),
});
const pauseReport = pause.extend({
  keys: z.array(keyRecord).describe('The first 100 that work.'),
  keyCount: z.int(),
  users: z.array(userRecord).describe('The first 100 who are not disabled.'),
  userCount: z.int(),
  trusts: z.array(z.object({ id: z.string(), name: z.string() })),
});
export const pauseState = z.object({ paused: z.boolean(), restore: pauseReport.nullable() });
export const resumed = z.object({ wasPaused: z.boolean() });

export type BackupRecord = z.output<typeof backupRecord>;
export type MadeBackup = z.output<typeof madeBackup>;
export type Pause = z.output<typeof pause>;
export type PauseReport = z.output<typeof pauseReport>;
export type PauseState = z.output<typeof pauseState>;
