import { z } from 'zod';
import { counter, line, paging, time, timestamp } from './common';
import { LIMITS } from './limits';

export const outcome = z.enum(['success', 'refused', 'failed'], 'The outcome is success, refused or failed.');
const seq = counter('An event’s number', Number.MAX_SAFE_INTEGER);

const auditFilter = z
  .object({
    action: line('An action', 100).describe('Such as secret.read.'),
    actor: line('An actor', 300).describe(
      'user:<email>, key:<id>, trust:<id>, sync:<id>, operator, system or anonymous.',
    ),
    target: line('A target', 300).describe(
      'secret:<client>/<name>, client:<name>, key:<id>, trust:<id> or user:<email>.',
    ),
    outcome,
    from: time,
    to: time.describe('Events before this time.'),
    after: seq.describe('Events with a higher seq.'),
  })
  .partial();

export const auditQuery = auditFilter.extend({ limit: paging.shape.limit, cursor: seq.optional() });
/** The page folds fetches unless it is asked for all events. */
export const auditPageQuery = auditQuery.extend({ all: z.stringbool().optional() });
export const auditExport = auditFilter.extend({
  format: z.enum(['csv', 'jsonl']).default('csv'),
  archived: z.stringbool().optional().describe('With true it searches the archives too.'),
});
export const reviewMark = z.object({ seq, note: line('A note', LIMITS.note) });

export const auditRecord = z.object({
  seq: z.int(),
  at: timestamp,
  actor: z.string(),
  actorName: z.string().nullable(),
  action: z.string(),
  target: z.string().nullable(),
  targetName: z.string().nullable(),
  outcome,
  ip: z.string().nullable(),
  details: z.record(z.string(), z.unknown()),
});
export const chainReport = z.object({
  ok: z.boolean(),
  events: z.int(),
  firstBadSeq: z.int().nullable(),
  problem: z.string().nullable(),
});

export type Outcome = z.output<typeof outcome>;
export type AuditFilter = z.output<typeof auditFilter>;
export type AuditQuery = z.output<typeof auditQuery>;
export type AuditRecord = z.output<typeof auditRecord>;
export type ChainReport = z.output<typeof chainReport>;

/** An event, with those that are folded into it. */
export interface AuditLine extends AuditRecord {
  /** Its action in words: what was done, and what was tried when it was not. */
  wording?: [done: string, tried: string];
  /** For a fetch: how many reads it stands for. */
  reads?: number;
  /** For repeats: how many there are, and the time of the earliest. */
  run?: { count: number; since: string };
}
