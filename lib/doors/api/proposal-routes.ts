import { changeSecrets } from '@/lib/operations/changes/edit-secrets';
import { approveProposal } from '@/lib/operations/proposals/approve-proposal';
import { rejectProposal, withdrawProposal } from '@/lib/operations/proposals/end-proposal';
import { getProposal, listProposals } from '@/lib/operations/proposals/list-proposals';
import { revealProposedPlaintext } from '@/lib/operations/proposals/reveal-proposed';
import { reviewProposal } from '@/lib/operations/proposals/review-proposal';
import { listOverrides, seeOverride } from '@/lib/operations/protection/overrides';
import { createRequest, deleteRequest } from '@/lib/operations/requests/change-request';
import { listRequests } from '@/lib/operations/requests/list-requests';
import { madeProposal, type MadeProposal } from '@/lib/pure/schemas/approval';
import { changeBody } from '@/lib/pure/schemas/changes';
import { byId, pageSchema, paging } from '@/lib/pure/schemas/common';
import * as schemas from '@/lib/pure/schemas/proposals';
import { madeRequest, requestBody, requestQuery, requestRecord } from '@/lib/pure/schemas/requests';
import { clientRef } from '@/lib/pure/schemas/secrets';
import { requireOrigin } from './forwarded';
import { route } from './route';

const answer = { method: 'post', params: byId, body: schemas.answerBody, gives: schemas.proposalRecord } as const;

export const proposalRoutes = [
  route({
    method: 'post',
    path: '/clients/{client}/proposals',
    summary: 'Propose a change, which waits for approval',
    params: clientRef,
    body: changeBody,
    status: 201,
    gives: madeProposal,
    // An empty change is refused, so there is one.
    run: async (store, caller, input) =>
      (await changeSecrets(store, caller, { ...input, propose: true })).proposal as MadeProposal,
  }),
  route({
    method: 'get',
    path: '/proposals',
    summary: 'List proposals, newest first, without values',
    query: schemas.proposalQuery,
    gives: pageSchema(schemas.proposalRecord),
    run: listProposals,
  }),
  route({
    method: 'get',
    path: '/proposals/{id}',
    summary: 'Get a proposal, without values',
    params: byId,
    gives: schemas.proposalDetail,
    run: getProposal,
  }),
  route({
    method: 'get',
    path: '/proposals/{id}/review',
    summary: 'Say what an approval would change or break, and which programs would restart',
    params: byId,
    gives: schemas.proposalReview,
    run: reviewProposal,
  }),
  route({
    method: 'get',
    path: '/proposals/{id}/values/{name}',
    summary: 'Reveal a proposed value',
    params: schemas.proposedValueRef,
    gives: schemas.proposedValue,
    run: revealProposedPlaintext,
  }),
  route({
    ...answer,
    path: '/proposals/{id}/approve',
    summary: 'Apply someone else’s proposal, as one change',
    gives: schemas.approvedProposal,
    run: approveProposal,
  }),
  route({
    ...answer,
    path: '/proposals/{id}/reject',
    summary: 'Reject a proposal, and erase its values',
    run: rejectProposal,
  }),
  route({
    ...answer,
    path: '/proposals/{id}/withdraw',
    summary: 'Withdraw your proposal, and erase its values',
    run: withdrawProposal,
  }),
  route({
    method: 'get',
    path: '/overrides',
    summary: 'List the overrides that no other admin has seen',
    query: paging,
    gives: pageSchema(schemas.overrideRecord),
    run: listOverrides,
  }),
  route({
    method: 'post',
    path: '/overrides/{id}/seen',
    summary: 'Say that you have seen another admin’s override',
    params: byId,
    status: 204,
    run: seeOverride,
  }),
  route({
    method: 'post',
    path: '/clients/{client}/requests',
    summary: 'Make a link through which someone with no account hands in values',
    params: clientRef,
    body: requestBody,
    status: 201,
    gives: madeRequest,
    run: (store, caller, input, { exchange }) =>
      createRequest(store, caller, { ...input, origin: requireOrigin(exchange.incoming, store.config) }),
  }),
  route({
    method: 'get',
    path: '/requests',
    summary: 'List the requests whose link still works',
    query: requestQuery,
    gives: pageSchema(requestRecord),
    run: listRequests,
  }),
  route({
    method: 'delete',
    path: '/requests/{id}',
    summary: 'End a request’s link',
    params: byId,
    status: 204,
    run: deleteRequest,
  }),
];
