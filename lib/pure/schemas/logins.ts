import { z } from 'zod';
import { line, timestamp } from './common';
import { clientName, labels } from './secrets';

const level = z.enum(['list', 'read', 'write'], 'A lent key’s level is list, read or write.');
const HOURS_RULE = 'A key is lent for more than 0 and at most 24 hours.';

export const lending = z.strictObject({
  label: line('A label', 48).min(1, 'Give the key a label, such as the name of the agent.'),
  level: level.default('list'),
  client: clientName.nullish(),
  ...labels.shape,
  hours: z.number(HOURS_RULE).positive(HOURS_RULE).max(24, HOURS_RULE).default(8),
});

const loanRecord = z.object({
  label: z.string(),
  level: level.describe('The most that it allows. The lender may have less.'),
  limits: z.array(z.string()).describe('For people: it reaches only clients that are within each of these.'),
});

export const identity = z.object({
  actor: z.string().describe('As in the audit log.'),
  name: z.string(),
  key: z.enum(['issued', 'personal', 'short-lived', 'lent']),
  role: z.string().nullable().describe('A user’s role, or an issued key’s tier.'),
  client: z.string().nullable().describe('The client to which an issued key is bound.'),
  loan: loanRecord.nullable(),
  protectedUntil: timestamp.optional().describe('While a personal key reads protected clients.'),
  expiresAt: timestamp.nullable(),
});

export type Lending = z.output<typeof lending>;
export type LoanRecord = z.output<typeof loanRecord>;
export type Identity = z.output<typeof identity>;
