import { forRecord } from '@/lib/base/text';

export interface Claims {
  sub?: unknown;
  email?: unknown;
  email_verified?: unknown;
  /** Entra ID's "email domain owner verified". It sends no `email_verified`. */
  xms_edov?: unknown;
  auth_time?: unknown;
}

/** What next-auth has checked as coming from the configured provider. */
export interface ProviderAnswer {
  idToken: Claims;
  userInfo?: Claims;
}

export interface Identity {
  subject: string | undefined;
  email: string | undefined;
  /** Why the address does not count as verified, in words for the admin. */
  doubt: string | undefined;
  /** When the person last proved to the provider who they are, if it says so. */
  provenAt: Date | undefined;
}

/** Cognito sends its flags as text. */
const isYes = (flag: unknown): boolean => flag === true || flag === 'true';

function doubtOf({ email_verified, xms_edov }: Claims): string | undefined {
  if (email_verified !== undefined)
    return isYes(email_verified) ? undefined : 'the provider’s email_verified is not true';
  if (xms_edov !== undefined) return isYes(xms_edov) ? undefined : 'the provider’s xms_edov is not true';
  return 'the provider sent neither email_verified nor xms_edov';
}

/** An address and its verification always come from the same answer. */
export function identityOf({ idToken, userInfo = {} }: ProviderAnswer): Identity {
  const answer = userInfo.email_verified === undefined && idToken.email !== undefined ? idToken : userInfo;
  const { sub, auth_time } = idToken;
  return {
    subject: typeof sub === 'string' ? sub : undefined,
    email: (typeof answer.email === 'string' && forRecord(answer.email.trim().toLowerCase(), 254)) || undefined,
    doubt: doubtOf(answer),
    provenAt: typeof auth_time === 'number' ? new Date(Math.max(0, Math.min(auth_time * 1000, Date.now()))) : undefined,
  };
}
