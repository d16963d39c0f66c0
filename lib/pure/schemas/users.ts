import { z } from 'zod';
import { byId, line } from './common';
import { LIMITS } from './limits';

const EMAIL_RULE = 'Enter an email address.';
const email = line('An email address', 254)
  .toLowerCase()
  .regex(/^[^\s@]+@[^\s@]+$/, EMAIL_RULE);
const name = line('A name', 100).min(1, 'Enter a name.');
const role = z.enum(['admin', 'auditor']);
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
export const invitation = z.object({ name, email, role });
export const acceptance = z.object({ token: z.string().max(100), password: newPassword });
export const roleChange = byId.extend({ role });
export const disabling = byId.extend({ revokeKeys: z.boolean() });
export const oneTimeCode = z.object({ code });

/** Where to go after signing in. Anything that could lead to another site becomes the overview. */
export const localPath = z
  .string()
  .max(2000)
  .regex(/^\/([a-z][\w.~%/-]*)?(\?[!-~]*)?$/)
  .catch('/');
export const providerVisit = z.object({ next: localPath, again: z.boolean().default(false) });

export type Role = z.output<typeof role>;

export interface UserRecord {
  id: string;
  name: string;
  email: string;
  role: Role;
  status: 'active' | 'invited' | 'disabled';
  secondFactor: boolean;
  lastSignInAt: string | null;
}
