import { z } from 'zod';
import { basedOn } from './based-on';
import { expiry, id, line, paging, search, timestamp } from './common';
import { LIMITS } from './limits';
import { clientName } from './secrets';
import { upstreamName } from './upstreams';

const tier = z.enum(['admin', 'client'], 'The tier is admin or client.');
const status = z.enum(['active', 'expired', 'revoked']);
const label = line('A label', LIMITS.label).min(1, 'Give the key a label.');
const allowedModels = z
  .array(line('A model pattern', LIMITS.modelLength).min(1, 'A model pattern cannot be empty.'))
  .max(LIMITS.models, `A key is limited to ${LIMITS.models} model patterns.`);
const rateLimitOverride = z
  .int('The rate limit is a whole number of requests a minute.')
  .nullable()
  .transform((limit) => (limit !== null && limit > 0 ? limit : null))
  .describe('Requests a minute. Zero, a negative number and null mean the default.');
const upstreams = z
  .array(upstreamName, 'The upstreams are a list of names.')
  .max(LIMITS.upstreams, `A key is limited to ${LIMITS.upstreams} upstreams.`)
  .describe('What it may call through the gateway. Only an admin sets this.');
const BUDGET_RULE = 'The monthly budget is a whole number of tokens, from 0.';
const monthlyTokens = z
  .int(BUDGET_RULE)
  .min(0, BUDGET_RULE)
  .nullable()
  .describe('Input and output tokens in a calendar month in UTC. Null means no limit.');

export const newKey = z.strictObject({
  label,
  tier,
  client: clientName.nullish(),
  allowedModels: allowedModels.optional(),
  rateLimitOverride: rateLimitOverride.optional(),
  expiresAt: expiry.optional(),
  monitor: z.boolean().optional().describe('This client key may read /metrics.'),
  upstreams: upstreams.optional(),
  monthlyTokens: monthlyTokens.optional(),
});
export const keyChanges = z
  .strictObject({
    label,
    allowedModels,
    rateLimitOverride,
    debugEnabled: z.boolean(),
    expiresAt: expiry,
    upstreams,
    monthlyTokens,
  })
  .partial();
export const keyUpdate = keyChanges.extend({ id, ...basedOn });

const GRACE_RULE = 'The grace period is from 0 to 2,592,000 seconds (30 days).';
export const reissueBody = z.strictObject({
  graceSeconds: z.int(GRACE_RULE).min(0, GRACE_RULE).max(2_592_000, GRACE_RULE).default(0),
  renew: z.boolean().optional().describe('The new key lasts as long as the old one was given, counted from now.'),
});
export const keyReissue = reissueBody.extend({ id, ...basedOn });
export const keyRevocation = z.object({
  ids: z.array(id).min(1).max(LIMITS.pageSize),
  evenLastAdminKey: z.boolean().default(false),
  leaked: z.boolean().optional(),
});
export const pastedKey = z.object({ key: z.string().trim().max(200, 'That is too long to be an API key.') });
export const keyQuery = paging.extend({
  search,
  status: status.optional(),
  tier: tier.optional(),
  client: clientName.optional(),
});
export const verifyQuery = z.object({
  model: z
    .string()
    .max(LIMITS.modelLength, `A model’s name is limited to ${LIMITS.modelLength} characters.`)
    .optional(),
});

export const keyRecord = z.object({
  id: z.string(),
  fingerprint: z.string(),
  label: z.string(),
  tier,
  client: z.string().nullable(),
  allowedModels: z.array(z.string()),
  rateLimitOverride: z.int().nullable(),
  debugEnabled: z.boolean(),
  monitor: z.boolean(),
  upstreams: z.array(z.string()),
  monthlyTokens: z.int().nullable(),
  status,
  createdAt: timestamp,
  expiresAt: timestamp.nullable(),
  lastUsedAt: timestamp.nullable(),
  revokedAt: timestamp.nullable(),
});
export const issuedKey = keyRecord.extend({ key: z.string().describe('Shown this once.') });
export const revokedKey = keyRecord.extend({ warning: z.string().optional() });
export const verification = keyRecord
  .pick({ label: true, tier: true, client: true })
  .extend({ valid: z.literal(true), keyId: z.string(), debug: z.boolean() });
export const debugRecord = z.object({
  id: z.string(),
  at: timestamp,
  route: z.string(),
  model: z.string().nullable(),
  decision: z.enum(['accepted', 'refused', 'failed']).describe('A request that failed was let in, and got an error.'),
  reason: z.string().nullable(),
  detail: z.string().nullable().describe('Why, in words.'),
  status: z.int(),
  durationMs: z.number(),
  ip: z.string().nullable(),
  userAgent: z.string().nullable(),
});

export type Tier = z.output<typeof tier>;
export type KeyStatus = z.output<typeof status>;
export type NewKey = z.output<typeof newKey>;
export type KeyQuery = z.output<typeof keyQuery>;
export type KeyRecord = z.output<typeof keyRecord>;
export type IssuedKey = z.output<typeof issuedKey>;
export type DebugRecord = z.output<typeof debugRecord>;
