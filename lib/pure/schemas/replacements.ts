import { z } from 'zod';
import { isLoopback, bareHost, webUrl } from '@/lib/base/url';
import { PROVIDER_IDS } from '@/lib/pure/providers';
import { overriding } from './approval';
import { byId, line, paging, timestamp } from './common';
import { LIMITS } from './limits';
import { moving } from './moving';
import { secretRef, secretValue } from './secrets';
import { upstreamSettings } from './upstreams';
import { placeRecord } from './values';

const PLACES_RULE = 'The places are a list of 1 to 500, each with a client and a name.';

function isSafe(text: string): boolean {
  const url = webUrl(text);
  return url !== undefined && (url.protocol === 'https:' || isLoopback(bareHost(url)));
}

const probe = z
  .strictObject({
    url: line('The probe’s URL', 2000)
      .refine(isSafe, 'A probe’s URL starts with https://, or on loopback with http://, and has no user or password.')
      .optional(),
    header: upstreamSettings.shape.header.optional(),
    prefix: upstreamSettings.shape.prefix.optional().describe('"Bearer " for Authorization, and else none.'),
    provider: z
      .enum(PROVIDER_IDS, `The provider is one of ${PROVIDER_IDS.join(', ')}.`)
      .optional()
      .describe('Fills in what is left out, and says how to read the answer.'),
  })
  .refine(({ url, provider }) => url ?? provider, 'A probe needs a URL or a provider.');

export const newReplacement = z.strictObject({
  ...secretRef.shape,
  value: secretValue.refine((value) => value.trim(), 'The new value is empty.'),
  places: z
    .array(secretRef, PLACES_RULE)
    .min(1, PLACES_RULE)
    .max(LIMITS.places, PLACES_RULE)
    .optional()
    .describe('By default every place of the old value that the caller may write.'),
  leaked: z.boolean().optional(),
  probe: probe.optional().describe('Only from an admin.'),
  expectedVersion: z.int().min(1).optional(),
  dryRun: z.boolean().optional(),
  propose: z.boolean().optional().describe('Make a proposal for each protected client, and change the others.'),
  ...overriding,
});
export const finishBody = z.strictObject({
  force: z
    .boolean()
    .optional()
    .describe('Even if a holder or a place still has the old value, or the probe cannot tell.'),
  withoutProbe: z.boolean().optional().describe('For an admin whose probe accepts anything.'),
});
export const finishing = byId.extend(finishBody.shape);
export const rollbackBody = z.strictObject({
  force: z.boolean().optional().describe('Even if the old value has leaked, or the probe does not accept it.'),
  ...overriding,
});
export const rollingBack = byId.extend(rollbackBody.shape);
export const replacementQuery = paging.extend({
  open: z.stringbool().optional().describe('Only those that have not ended.'),
});
export const replacementStart = secretRef.extend({ leaked: z.stringbool().optional() });

export const replacementRecord = z.object({
  id: z.string().nullable().describe('Null in a dry run.'),
  state: z.enum(['moving', 'ready', 'done', 'rolled_back']).describe('It is ready when the old value can be revoked.'),
  places: z.array(placeRecord),
  left: z
    .array(placeRecord.extend({ inside: z.literal(true).optional().describe('It is written out in a longer text.') }))
    .describe('Other places that still have the old value.'),
  proposals: z
    .array(z.object({ id: z.string(), client: z.string() }))
    .optional()
    .describe('The open ones, through which the new value reaches protected clients.'),
  ...moving.shape,
  partial: z.boolean().describe('The caller does not reach every client, so there may be other places and holders.'),
  leaked: z.boolean(),
  provider: z.string().nullable().describe('Who issued the old value, if its prefix tells.'),
  revokeUrl: z.string().nullable(),
  probe: z.string().nullable().describe('The probe’s host.'),
  confirmed: z
    .enum(['probe', 'person'])
    .nullable()
    .describe('Whether the probe has refused the old value, or someone has only said that it is revoked.'),
  createdAt: timestamp,
  createdBy: z.string(),
  endedAt: timestamp.nullable(),
  endedBy: z.string().nullable(),
});

export type NewReplacement = z.output<typeof newReplacement>;
export type ReplacementRecord = z.output<typeof replacementRecord>;
