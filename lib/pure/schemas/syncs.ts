import { z } from 'zod';
import { bareHost, isLoopback, webUrl } from '@/lib/base/url';
import { PLATFORMS, SYNC_KINDS } from '@/lib/pure/platforms/platforms';
import { basedOn } from './based-on';
import { plainName, timestamp } from './common';
import { LIMITS } from './limits';
import { clientRef, secretName } from './secrets';

const TOKEN_RULE = 'A token is one word of up to 4,096 characters, with no "Bearer" before it.';
const NAMES_RULE = `Give from 1 to ${LIMITS.patterns} names or patterns, such as STRIPE_* or !DEBUG.`;
const TARGET_RULE = 'The target is an object of texts.';

/** Values and the token travel to it, so only this machine is called without TLS. */
function safeUrl(what: string): z.ZodString {
  const rule = `${what} must start with https://, and have no user or password. Only localhost takes http://.`;
  return z
    .string(rule)
    .trim()
    .max(2000, rule)
    .refine((text) => {
      const url = webUrl(text);
      return url && (url.protocol === 'https:' || isLoopback(bareHost(url)));
    }, rule);
}

const name = plainName('A sync’s');
const kind = z.enum(SYNC_KINDS, `The kind is one of ${SYNC_KINDS.join(', ')}.`);
const fieldsOfTargets = SYNC_KINDS.map((one) => `${one}: ${Object.keys(PLATFORMS[one].target.shape).join(', ')}.`);
const target = z.record(z.string(), z.string(TARGET_RULE), TARGET_RULE).describe(fieldsOfTargets.join(' '));
const names = z
  .array(
    z
      .string(NAMES_RULE)
      .trim()
      .regex(/^!?[\w.*-]{1,128}$/, NAMES_RULE),
    NAMES_RULE,
  )
  .min(1, NAMES_RULE)
  .max(LIMITS.patterns, NAMES_RULE)
  .describe('* stands for any text, and ! before a pattern leaves its names out. By default every name.');

const settings = z.strictObject({
  token: z
    .string(TOKEN_RULE)
    .trim()
    .min(1, 'The token is empty.')
    .regex(/^[!-~]{1,4096}$/, TOKEN_RULE)
    .describe('It is never given back.'),
  target,
  baseUrl: safeUrl('The base URL')
    .refine((text) => !/[?#]/.test(text), 'The base URL takes no query.')
    .nullish()
    .describe('In place of the platform’s own, as for GitHub Enterprise Server.'),
  names: names.optional(),
  deployHook: safeUrl('The deploy hook').nullish().describe('Gets a POST after each push. It is never given back.'),
});

export const syncRef = clientRef.extend({ name });
export const syncBody = settings.extend({ name, kind });
export const newSync = clientRef.extend(syncBody.shape);
export const syncChanges = settings.partial();
export const syncUpdate = syncRef.extend({ ...syncChanges.shape, ...basedOn });

export const deletionQuery = z.object({
  removeCopies: z.stringbool().optional().describe('Also deletes from the platform what this sync wrote there.'),
});
export const syncDeletion = syncRef.extend({ removeCopies: z.boolean().optional() });

export const pushBody = z.strictObject({
  dryRun: z.boolean().optional(),
  overwrite: z.array(secretName).max(LIMITS.importSecrets).optional().describe('Conflicts to take over.'),
  names: names.optional().describe('For a dry run: other patterns, to see what they would do.'),
});
export const syncPush = syncRef.extend({ ...pushBody.shape, ...basedOn });

const list = z.array(z.string());
const leftOut = z.object({
  why: z.enum(['conflict', 'name', 'value', 'altered']),
  reason: z.string(),
  names: list,
});
const problem = z.string().nullable().describe('What is wrong, and what to do.');

export const pushReport = z.object({
  ok: z.boolean(),
  added: list,
  changed: list,
  deleted: list,
  conflicts: list.describe('On the platform already, and not written by this sync.'),
  skipped: list.describe('Left out for another reason.'),
  leftOut: z.array(leftOut).describe('The conflicts and the skipped names, by reason.'),
  problem,
  awaitsDeployment: z.boolean().describe('The values take effect only with the next deployment.'),
});

export const syncRecord = z.object({
  id: z.string().describe('As a holder and in the audit log, it is sync:<id>.'),
  client: z.string(),
  name: z.string(),
  kind: kind.nullable().describe('Null if its settings do not decrypt.'),
  target,
  where: z.string().describe('The platform and the target, in words.'),
  baseUrl: z.string().nullable(),
  names: list,
  hasDeployHook: z.boolean(),
  state: z.enum(['new', 'current', 'behind', 'failing']),
  problem,
  awaitsDeployment: z.boolean(),
  leftOutCount: z.int().describe('How many chosen names the last push has left out.'),
  pushedAt: timestamp.nullable().describe('When the platform last accepted a change.'),
  checkedAt: timestamp.nullable().describe('When it last listed its names.'),
  nextAttemptAt: timestamp.nullable().describe('While it is failing.'),
  setUpBy: z.string().nullable().describe('Who gave its token.'),
  createdAt: timestamp,
});
export const syncDetails = syncRecord.extend({
  copies: z
    .array(z.object({ name: z.string(), state: z.enum(['current', 'behind', 'undeployed', 'unknown']) }))
    .describe('The ledger: the names that this sync has written.'),
  leftOut: z.array(leftOut),
});

export type SyncRef = z.output<typeof syncRef>;
export type PushReport = z.output<typeof pushReport>;
export type SyncRecord = z.output<typeof syncRecord>;
export type SyncDetails = z.output<typeof syncDetails>;
