import { z } from 'zod';
import { byId, line, paging, timestamp } from './common';
import { LIMITS, PROPOSAL_STATES } from './limits';
import { clientName, secretName } from './secrets';

const state = z.enum(PROPOSAL_STATES, `The state is one of ${PROPOSAL_STATES.join(', ')}.`);
const names = z.array(z.string());

export const proposalQuery = paging.extend({ state: state.optional(), client: clientName.optional() });
export const answerBody = z.strictObject({ note: line('A note', LIMITS.note).optional() });
export const proposalAnswer = byId.extend(answerBody.shape);
export const proposedValueRef = byId.extend({ name: secretName });

export const proposalRecord = z.object({
  id: z.string(),
  client: z.string(),
  state,
  note: z.string(),
  added: names,
  changed: names,
  deleted: names,
  createdAt: timestamp,
  createdBy: z.string(),
  requested: z.boolean().describe('Its values came through a request.'),
  expiresAt: timestamp,
  endedAt: timestamp.nullable(),
  endedBy: z.string().nullable(),
  endNote: z.string().nullable(),
  revision: z.int().nullable().describe('Of the change that its approval made.'),
  more: z.literal(true).optional().describe('It was not applied, and only 100 names of each list were kept.'),
  damaged: z.literal(true).optional().describe('It does not decrypt, so its names are not known.'),
});
export const approvedProposal = proposalRecord.extend({
  warning: z.string().optional().describe('If an upstream has lost its credential.'),
});
export const proposalDetail = proposalRecord.extend({
  remarks: z
    .array(z.object({ name: z.string(), text: z.string() }))
    .describe('For people: renamings, templates and the like.'),
  restored: names.describe('Deleted secrets that come back as they were. They are among the added.'),
  stale: names.describe('Its secrets that have changed since. With any, it cannot be approved.'),
  cannotApprove: z.string().nullable().describe('For people: why the caller cannot approve an open one.'),
  mayWithdraw: z.boolean(),
  warnings: z.array(z.string()),
});
export const proposalReview = z.object({
  unchanged: names.describe('Names that have the proposed value already.'),
  warnings: z.array(z.string()),
  problem: z.string().nullable().describe('Why an approval would be refused.'),
  restarting: z.int().describe('Running programs that watch for changes, and would get other values.'),
  keeping: z.int().describe('Those that would keep the old ones until their next start.'),
  programs: z
    .array(z.object({ client: z.string(), host: z.string(), program: z.string(), restarts: z.boolean() }))
    .describe('The first 50 of both, in clients that the caller sees.'),
  pushing: z.int().describe('Syncs that would carry the change to a platform.'),
  syncs: z.array(z.object({ client: z.string(), name: z.string() })).describe('Those in clients that the caller sees.'),
});
export const proposedValue = z.object({ name: z.string(), value: z.string() });

export const overrideRecord = z.object({
  id: z.string(),
  client: z.string(),
  did: z.string().describe('For people.'),
  reason: z.string().nullable(),
  createdAt: timestamp,
  createdBy: z.string(),
  own: z.boolean().describe('The caller cannot mark it as seen, because it is theirs.'),
});

export type ProposalState = z.output<typeof state>;
export type ProposalQuery = z.output<typeof proposalQuery>;
export type ProposalAnswer = z.output<typeof proposalAnswer>;
export type ProposalRecord = z.output<typeof proposalRecord>;
export type ApprovedProposal = z.output<typeof approvedProposal>;
export type ProposalDetail = z.output<typeof proposalDetail>;
export type ProposalReview = z.output<typeof proposalReview>;
export type OverrideRecord = z.output<typeof overrideRecord>;
