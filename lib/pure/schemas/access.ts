import { z } from 'zod';
import { LEVELS } from '@/lib/pure/access';
import { basedOn } from './based-on';
import { email, expiry, id, paging, plainName, timestamp } from './common';
import { LIMITS } from './limits';
import { clientName, labels } from './secrets';

const level = z.enum(LEVELS, 'The level is list, read, write or manage.');
export const groupName = plainName('A group’s');

const SUBJECT_RULE = 'A subject is user:<email>, group:<name>, key:<id> or trust:<id>.';
const SUBJECTS = { user: email, group: groupName, key: id, trust: id };

const subject = z
  .string(SUBJECT_RULE)
  .describe('user:<email>, group:<name>, key:<id> or trust:<id>.')
  .transform((text, context) => {
    const [, kind, rest] =
      (/^(user|group|key|trust):(.*)$/.exec(text) as [string, keyof typeof SUBJECTS, string] | null) ?? [];
    const name = kind && SUBJECTS[kind].safeParse(rest).data;
    if (kind && name) return { kind, name };
    context.addIssue(SUBJECT_RULE);
    return z.NEVER;
  });

export const grantTerms = z.strictObject({
  level,
  client: clientName.nullish(),
  ...labels.shape,
  expiresAt: expiry.optional(),
});
export const newGrant = z.strictObject({ subject, ...grantTerms.shape });
export const grantQuery = paging.extend({ subject: subject.optional() });

const members = z.array(email).max(LIMITS.groupMembers, 'A group is limited to 1,000 members.');
export const groupRef = z.object({ name: groupName });
export const newGroup = z.strictObject({ name: groupName, members: members.default([]) });
export const groupBody = z.strictObject({ name: groupName.optional().describe('A new name.'), members });
export const groupUpdate = groupBody.extend({ group: groupName, ...basedOn });
export const groupDeletion = groupRef.extend(basedOn);

export const accessExport = z.object({ format: z.enum(['csv', 'json'], 'The format is csv or json.').default('csv') });

export const grantRecord = z.object({
  id: z.string(),
  subject: z.string(),
  subjectName: z.string(),
  level,
  client: z.string().nullable(),
  project: z.string().nullable(),
  environment: z.string().nullable(),
  expiresAt: timestamp.nullable(),
  expired: z.boolean(),
  createdAt: timestamp,
  grantedBy: z.string(),
});
export const givenGrant = grantRecord.extend({
  warning: z.string().optional().describe('If no client has its labels yet.'),
});
export const groupRecord = z.object({
  id: z.string(),
  name: z.string(),
  members: z.array(z.string()),
  createdAt: timestamp,
});
export const accessRecord = grantRecord.pick({ subject: true, subjectName: true, level: true }).extend({
  through: z
    .string()
    .describe('role:admin, role:auditor, tier:admin, binding, grant, sync, group:<name> or include:<client>.'),
  grant: grantRecord.nullable(),
  keyExpiresAt: timestamp.optional().describe('For an admin key or a bound key that expires.'),
});

export type GrantSubject = z.output<typeof subject>;
export type GrantTerms = z.output<typeof grantTerms>;
export type GrantRecord = z.output<typeof grantRecord>;
export type GivenGrant = z.output<typeof givenGrant>;
export type GroupRecord = z.output<typeof groupRecord>;
export type AccessRecord = z.output<typeof accessRecord>;
