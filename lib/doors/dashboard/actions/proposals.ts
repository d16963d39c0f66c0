'use server';

import { approveProposal } from '@/lib/operations/proposals/approve-proposal';
import { rejectProposal, withdrawProposal } from '@/lib/operations/proposals/end-proposal';
import { revealProposedPlaintext } from '@/lib/operations/proposals/reveal-proposed';
import { reviewProposal } from '@/lib/operations/proposals/review-proposal';
import { seeOverride } from '@/lib/operations/protection/overrides';
import { createRequest, deleteRequest } from '@/lib/operations/requests/change-request';
import { byId } from '@/lib/pure/schemas/common';
import { proposalAnswer, proposedValueRef } from '@/lib/pure/schemas/proposals';
import { newRequest } from '@/lib/pure/schemas/requests';
import { action, change } from '../action';
import { currentOrigin } from '../request';

export const reviewProposalAction = action(byId, reviewProposal);
export const approveProposalAction = change(proposalAnswer, approveProposal);
export const rejectProposalAction = change(proposalAnswer, rejectProposal);
export const withdrawProposalAction = change(proposalAnswer, withdrawProposal);
export const seeOverrideAction = change(byId, seeOverride);
export const createRequestAction = change(newRequest, async (store, user, input) =>
  createRequest(store, user, { ...input, origin: await currentOrigin() }),
);
export const deleteRequestAction = change(byId, deleteRequest);

// As JSON, like every value that is sent to a page.
export const proposedPlaintextAction = action(proposedValueRef, async (store, user, input) => ({
  json: JSON.stringify((await revealProposedPlaintext(store, user, input)).value),
}));
