import { proposalLink } from '@/lib/base/links';
import { MINUTE } from '@/lib/base/time';
import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';
import { expireProposals } from './end-proposal';
import { aboutProposals } from './proposal-concerns';

const actions = {
  'proposal.approve': ['approved a change to', 'approve a change to', 'write'],
  'proposal.create': ['proposed a change to', 'propose a change to', 'list'],
  'proposal.expire': ['erased an expired proposal for', 'erase an expired proposal for'],
  'proposal.read': ['revealed the proposed value of', 'reveal the proposed value of', 'write'],
  'proposal.reject': ['rejected a change to', 'reject a change to', 'write'],
  'proposal.review': ['reviewed a change to', 'review a change to', 'write'],
  'proposal.view': ['viewed proposals', 'view proposals', 'list', 'auditor'],
  'proposal.withdraw': ['withdrew a proposal for', 'withdraw a proposal for', 'list'],
} satisfies Record<string, ActionEntry>;

export const proposalsKind: Kind<'proposal' | 'proposedValue', typeof actions> = {
  actions,
  tables: {
    proposal: { describe: (_orm, id) => Promise.resolve({ label: `The proposal ${id}`, link: proposalLink(id) }) },
    proposedValue: {
      async describe(orm, id) {
        const row = await orm.proposedValue.findUnique({ where: { id }, omit: { content: true } });
        return row && { label: `The proposed value of ${row.name}`, link: proposalLink(row.proposalId) };
      },
    },
  },
  targets: {},
  concerns: [aboutProposals],
  jobs: () => [{ name: 'expired proposals', every: MINUTE, run: expireProposals }],
  client: { beforeChange: null, beforeDeletion: null },
};
