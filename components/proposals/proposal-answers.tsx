import type { ReactNode } from 'react';
import { useClientRights } from '@/components/secrets/client-rights';
import { useAction } from '@/components/shell/use-action';
import { FormDialog } from '@/components/ui/dialog';
import { TextField } from '@/components/ui/fields';
import { toast } from '@/components/ui/toast';
import { describePrograms } from '@/lib/base/text';
import {
  approveProposalAction,
  rejectProposalAction,
  withdrawProposalAction,
} from '@/lib/doors/dashboard/actions/proposals';
import type { ProposalDetail, ProposalReview } from '@/lib/pure/schemas/proposals';

const NOTE = <TextField name="note" label="Note" hint="Optional. All who see the proposal can read it." />;

/** The buttons of an open proposal. */
export function ProposalAnswers({
  proposal,
  review,
}: {
  proposal: ProposalDetail;
  review?: ProposalReview;
}): ReactNode {
  const approve = useAction(approveProposalAction);
  const reject = useAction(rejectProposalAction);
  const withdraw = useAction(withdrawProposalAction);
  const writes = useClientRights().may('write');
  const { id, client, stale, damaged, cannotApprove, mayWithdraw } = proposal;
  const [verb, end] = mayWithdraw && cannotApprove ? ['Withdraw', withdraw] : ['Reject', reject];
  return (
    <>
      {(mayWithdraw || writes) && (
        <FormDialog
          button={{ label: verb, variant: 'risky' }}
          title={`${verb} this proposal?`}
          description="Its values are erased for good."
          submit={verb}
          variant="danger"
          action={(field) => end({ id, note: field('note') })}
          onDone={({ state }) => toast(`The proposal is ${state}.`)}
        >
          {NOTE}
        </FormDialog>
      )}
      {!cannotApprove && !damaged && stale.length === 0 && (
        <FormDialog
          button={{ label: 'Approve', variant: 'primary' }}
          title={`Apply this to ${client}?`}
          description={`${review ? describePrograms(review) : ''} It is one change, which can be undone.`}
          submit="Approve"
          action={(field) => approve({ id, note: field('note') })}
          onDone={({ warning }) => toast(`Approved. ${warning ?? ''}`.trim())}
        >
          {NOTE}
        </FormDialog>
      )}
    </>
  );
}
