import { z } from 'zod';
import { basedOn } from './based-on';
import { everyDays, line, plainName, timestamp } from './common';
import { clientRef, secretName } from './secrets';

const USERS_RULE = 'A source has two accounts, which take turns.';
const GRACE_RULE = 'The grace period is from 0 to 8,760 hours.';

const name = plainName('A source’s');
const adminUrl = z
  .string('The admin URL must be text.')
  .trim()
  .max(2000, 'The admin URL is limited to 2,000 characters.')
  .describe('postgresql://, mysql://, mariadb://, redis:// or rediss://. It is never given back.');
const account = line('An account', 200).min(1, USERS_RULE);
const schedule = {
  everyDays,
  graceHours: z.number(GRACE_RULE).min(0, GRACE_RULE).max(8760, GRACE_RULE).nullish(),
};

export const sourceRef = clientRef.extend({ name });
export const sourceBody = z.strictObject({
  name,
  adminUrl,
  users: z.array(account, USERS_RULE).length(2, USERS_RULE),
  usernameSecret: secretName,
  passwordSecret: secretName,
  ...schedule,
});
export const newSource = clientRef.extend(sourceBody.shape);
export const sourceChanges = z.strictObject({ adminUrl: adminUrl.optional(), ...schedule });
export const sourceUpdate = sourceRef.extend({ ...sourceChanges.shape, ...basedOn });

export const retireBody = z.strictObject({
  force: z.boolean().optional().describe('Even if that takes a password from a holder.'),
  endConnections: z.boolean().optional().describe('Also end the connections that were made with the old password.'),
});
export const rotateBody = retireBody.extend({
  dryRun: z.boolean().optional(),
  leaked: z.boolean().optional().describe('Forces the rotation, and retires the old password at once.'),
});
export const retirement = sourceRef.extend(retireBody.shape);
export const passwordRotation = sourceRef.extend(rotateBody.shape);
export const dismissBody = z.strictObject({ actor: line('An actor', 300).describe('key:<id> or trust:<id>.') });
export const dismissal = sourceRef.extend(dismissBody.shape);

const step = z.object({
  step: z.enum([
    'holders',
    'store',
    'connect',
    'rights',
    'set',
    'login',
    'publish',
    'published',
    'retire',
    'disconnect',
  ]),
  ok: z.boolean(),
  message: z.string(),
  warning: z.string().optional(),
});
export const stepReport = z.object({ ok: z.boolean(), steps: z.array(step) });

export const sourceRecord = z.object({
  client: z.string(),
  name: z.string(),
  kind: z.enum(['postgresql', 'mysql', 'redis']).nullable().describe('Null if its settings do not decrypt.'),
  host: z.string(),
  database: z.string(),
  users: z.array(z.string()),
  usernameSecret: z.string(),
  passwordSecret: z.string(),
  everyDays: z.int().nullable(),
  graceHours: z.number().nullable(),
  state: z
    .enum(['new', 'working', 'waiting', 'settled'])
    .describe('While it is waiting, the old password still logs in.'),
  activeUser: z.string().nullable().describe('The account that is published.'),
  rotatedAt: timestamp.nullable(),
  nextRotationAt: timestamp.nullable(),
  steps: z.array(step).describe('Of the last password rotation or retirement.'),
  loginProblem: z.string().nullable().describe('Why the published password did not log in when it was last tried.'),
  createdAt: timestamp,
});
const holder = z.object({
  actor: z.string(),
  actorName: z.string(),
  state: z.enum(['holding', 'moved', 'dismissed']),
  at: timestamp.describe('When it first had the version that it has.'),
});
export const sourceDetails = sourceRecord.extend({
  waitingFor: z.int().describe('How many keys and trusts still hold the old password.'),
  holders: z.array(holder).describe('Up to 100, with those first that are waited for.'),
  retiresAt: timestamp.nullable().describe('When Keyward retires the old password by itself, as things stand.'),
});

export type SourceRef = z.output<typeof sourceRef>;
export type Step = z.output<typeof step>;
export type StepReport = z.output<typeof stepReport>;
export type SourceRecord = z.output<typeof sourceRecord>;
export type SourceDetails = z.output<typeof sourceDetails>;
export type SourceHolder = z.output<typeof holder>;
