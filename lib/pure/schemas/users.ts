import { z } from 'zod';
import { grantTerms, groupName } from './access';
import { basedOn } from './based-on';
import { byId, email, line, timestamp } from './common';
import { keyRecord } from './keys';
import { LIMITS } from './limits';

const name = line('A name', 100).min(1, 'Enter a name.');
const role = z.enum(['admin', 'auditor', 'member'], 'The role is admin, auditor or member.');
const typedPassword = z.string().max(1024, 'A password is limited to 1,024 characters.');
const newPassword = typedPassword.min(LIMITS.shortestPassword, `Use at least ${LIMITS.shortestPassword} characters.`);
const code = z
  .string()
  .max(64)
  .transform((text) => text.replace(/[\s-]/g, '').toUpperCase());

export const claim = z.object({
  key: z.string().trim().max(200, 'That is too long to be an admin key.'),
  name,
  email,
  password: newPassword,
});
export const credentials = z.object({ email, password: typedPassword, code: code.default('') });
export const confirmation = z.object({ password: typedPassword.default(''), code: code.default('') });
export const passwordChange = z.object({ password: typedPassword, newPassword });
export const invitation = z.strictObject({
  name,
  email,
  role,
  groups: z.array(groupName).max(100).optional(),
  grants: z.array(grantTerms).max(100).optional(),
});
export const acceptance = z.object({ token: z.string().max(100), password: newPassword });
export const userChanges = z
  .strictObject({
    role,
    disabled: z.boolean(),
    revokeKeys: z.boolean().describe('Needed to disable a user who has had keys that are still active.'),
  })
  .partial();
export const userUpdate = userChanges.extend({ ...byId.shape, ...basedOn });
export const oneTimeCode = z.object({ code });
export const loginAnswer = z.object({ code, approved: z.boolean() });

/** Where to go after signing in. Anything that could lead to another site becomes the overview. */
export const localPath = z
  .string()
  .max(2000)
  .regex(/^\/([a-z][\w.~%/-]*)?(\?[!-~]*)?$/)
  .catch('/');
export const providerVisit = z.object({ next: localPath, again: z.boolean().default(false) });

export const userRecord = z.object({
  id: z.string(),
  name: z.string(),
  email: z.string(),
  role,
  status: z.enum(['active', 'invited', 'disabled']),
  secondFactor: z.boolean(),
  lastSignInAt: timestamp.nullable(),
  inviteExpiresAt: timestamp.nullable().describe('Of their link. Null if they have none.'),
});
export const leftBehind = z.object({
  keys: z.array(keyRecord).describe('The first 200 active keys that they issued, set up with, or made with those.'),
  keyCount: z.int(),
  invitations: z.array(z.string()).describe('The addresses whose open links came from them or from those keys.'),
});
export const invitedUser = userRecord.extend({
  inviteUrl: z.string().describe('Shown this once.'),
  inviteExpiresAt: timestamp,
});

export type Role = z.output<typeof role>;
export type UserRecord = z.output<typeof userRecord>;
export type LeftBehind = z.output<typeof leftBehind>;
export type InvitedUser = z.output<typeof invitedUser>;
