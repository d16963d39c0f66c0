// What a request that changes secrets can add, where one person may not simply make the change.
import { z } from 'zod';
import { line } from './common';
import { LIMITS } from './limits';

export const overriding = {
  override: line('A reason', LIMITS.note)
    .min(1, 'Give the reason for not waiting.')
    .optional()
    .describe('An admin’s reason for changing a protected client without approval. It goes into the audit log.'),
};

const PROPOSE = 'Make a proposal in place of the change. That needs only list.';
export const proposing = {
  body: { propose: z.boolean().optional().describe(PROPOSE), ...overriding },
  query: { propose: z.stringbool().optional().describe(PROPOSE), ...overriding },
};

export const madeProposal = z.object({
  id: z.string(),
  state: z.literal('open'),
  warning: z.string().optional().describe('If nobody else could approve it.'),
});
export const withProposal = { proposal: madeProposal.optional().describe('If one was made.') };

export type MadeProposal = z.output<typeof madeProposal>;
