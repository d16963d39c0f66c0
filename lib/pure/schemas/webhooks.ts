import { z } from 'zod';
import { outcome } from './audit';
import { basedOn } from './based-on';
import { byId, counter, line, timestamp } from './common';
import { clientName } from './secrets';

const ACTIONS_RULE = 'Choose from 1 to 50 actions, such as secret.write or key.*.';
const HEADERS_RULE = 'The headers are an object of up to 20 names, each with text.';
const OWN_HEADER =
  /^(host|connection|upgrade|expect|te|trailer|keep-alive|transfer-encoding|content-(length|type|encoding)|webhook-.*)$/i;

const pattern = line('An action', 100).min(1, ACTIONS_RULE);
const headers = z
  .record(z.string(), z.string(HEADERS_RULE).trim(), HEADERS_RULE)
  .refine((all) => Object.keys(all).length <= 20, HEADERS_RULE)
  .refine(
    (all) => Object.keys(all).every((name) => /^[\w!#$%&'*+.^`|~-]{1,100}$/.test(name)),
    'A header’s name has letters, digits and hyphens, and no spaces.',
  )
  .refine(
    (all) => !Object.keys(all).some((name) => OWN_HEADER.test(name)),
    'Keyward sets the headers for the connection, the content and the signature itself.',
  )
  .refine(
    (all) => Object.values(all).every((value) => /^[ -~]{0,4096}$/.test(value)),
    'A header’s value is one line of ASCII, up to 4,096 characters.',
  );
const format = z.enum(['standard', 'slack'], 'The format is standard or slack.');

const settings = z.strictObject({
  url: z
    .string('The URL must be text.')
    .trim()
    .max(2000, 'The URL is limited to 2,000 characters.')
    .describe('It is never given back.'),
  name: line('A name', 100).optional().describe('By default the URL’s host.'),
  actions: z.array(pattern, ACTIONS_RULE).min(1, ACTIONS_RULE).max(50, ACTIONS_RULE).describe('* stands for any text.'),
  outcomes: z
    .array(outcome)
    .min(1, 'Choose at least one outcome.')
    .max(3)
    .optional()
    .describe('By default success for a webhook that takes only changes of secrets, and otherwise all.'),
  client: clientName.nullish(),
  format,
  headers,
  eachSecret: z.boolean().describe('Send each secret of a change or a fetch, and not one event for the whole.'),
});

export const newWebhook = settings.extend({
  format: format.default('standard'),
  headers: headers.default({}),
  eachSecret: settings.shape.eachSecret.default(false),
});
/** What is left out stays. */
export const webhookChanges = settings.partial();
export const webhookUpdate = webhookChanges.extend({ ...byId.shape, ...basedOn });
export const deliveryRef = byId.extend({ seq: counter('An event’s number', Number.MAX_SAFE_INTEGER) });

export const webhookRecord = z.object({
  id: z.string(),
  name: z.string(),
  origin: z.string().describe('The start of the URL. Its path may be a credential.'),
  actions: z.array(z.string()),
  outcomes: z.array(outcome),
  client: z.string().nullable(),
  format,
  headerNames: z.array(z.string()),
  eachSecret: z.boolean(),
  readable: z.boolean().describe('False if its settings do not decrypt. It then sends nothing.'),
  failingSince: timestamp.nullable(),
  nextAttemptAt: timestamp.nullable(),
  createdAt: timestamp,
});
export const savedWebhook = webhookRecord.extend({
  warning: z.string().optional().describe('If a pattern matches no action that this release records.'),
});
export const createdWebhook = savedWebhook.extend({
  secret: z.string().describe('Signs each message. Shown this once.'),
});
export const deliveryRecord = z.object({
  seq: z.int().describe('Of the event.'),
  action: z.string(),
  ok: z.boolean(),
  state: z.enum(['delivered', 'retrying', 'failed']),
  attempts: z.int(),
  at: timestamp.describe('Of the last attempt.'),
  status: z.int().nullable().describe('What the receiver answered.'),
  error: z.string().nullable(),
});

export type NewWebhook = z.output<typeof newWebhook>;
export type WebhookUpdate = z.output<typeof webhookUpdate>;
export type SavedWebhook = z.output<typeof savedWebhook>;
export type WebhookRecord = z.output<typeof webhookRecord>;
export type CreatedWebhook = z.output<typeof createdWebhook>;
export type DeliveryRecord = z.output<typeof deliveryRecord>;
