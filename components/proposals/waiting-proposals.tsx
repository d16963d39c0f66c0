import type { ReactNode } from 'react';
import { ButtonLink } from '@/components/ui/button';
import { Notice } from '@/components/ui/notice';
import { proposalLink } from '@/lib/base/links';
import { someNames } from '@/lib/base/text';
import type { Page } from '@/lib/pure/schemas/common';
import type { ProposalRecord } from '@/lib/pure/schemas/proposals';

/** On a client's page, of its newest open one. */
export function WaitingProposals({ page: { items, nextCursor } }: { page: Page<ProposalRecord> }): ReactNode {
  const [first] = items;
  if (!first) return null;
  const { id, client, added, changed, deleted } = first;
  const href = nextCursor ? `/proposals?client=${client}&state=open` : proposalLink(id);
  return (
    <Notice tone="accent" action={<ButtonLink href={href}>{nextCursor ? 'See them' : 'See it'}</ButtonLink>}>
      {nextCursor ? (
        'Several proposals wait for approval.'
      ) : (
        <>
          A proposal for <code className="wrap-anywhere">{someNames([...added, ...changed, ...deleted])}</code> waits
          for approval.
        </>
      )}
    </Notice>
  );
}
