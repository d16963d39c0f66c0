'use client';

import type { ReactNode } from 'react';
import { IncludedBy } from '@/components/clients/included-by';
import { useLoaded } from '@/components/shell/use-loaded';
import { ButtonLink } from '@/components/ui/button';
import { Badge, Notice } from '@/components/ui/notice';
import { Card, PageHeader } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import type { Result } from '@/lib/base/result';
import { describePrograms, someNames } from '@/lib/base/text';
import { reviewProposalAction } from '@/lib/doors/dashboard/actions/proposals';
import type { Includers } from '@/lib/operations/clients/list-includers';
import type { ProposalDetail, ProposalReview } from '@/lib/pure/schemas/proposals';
import { ProposalAnswers } from './proposal-answers';
import { ProposedNames } from './proposed-names';

interface Props {
  proposal: ProposalDetail;
}

type PageProps = Props & { includers: Includers };

function Ending({ proposal: { client, state, endedBy, endedAt, endNote, expiresAt, revision } }: Props): ReactNode {
  if (state === 'expired')
    return (
      <Notice>
        It expired <Time value={expiresAt} />. Nothing was changed.
      </Notice>
    );
  const did = { applied: 'approved', rejected: 'rejected', withdrawn: 'withdrew', open: '' }[state];
  return (
    <Notice
      tone={state === 'applied' ? 'good' : 'neutral'}
      action={revision && <ButtonLink href={`/clients/${client}/changes`}>See the changes</ButtonLink>}
    >
      <bdi>{endedBy}</bdi> {did} it <Time value={endedAt} />
      {revision
        ? `, as revision ${revision}.`
        : state === 'applied'
          ? '. Nothing had to change.'
          : '. Its values are erased.'}
      {endNote && <p>“{endNote}”</p>}
    </Notice>
  );
}

function Programs({ review }: { review: Result<ProposalReview> | undefined }): ReactNode {
  if (!review?.ok)
    return (
      <Card title="Programs" description={review ? `Not known. ${review.message}` : 'Looking at what it would do…'} />
    );
  const { programs, syncs } = review.data;
  return (
    <Card title="Programs" description={describePrograms(review.data)}>
      {programs.length + syncs.length > 0 && (
        <ul className="divide-y">
          {programs.map(({ client, host, program, restarts }, at) => (
            <li key={at} className="flex items-center gap-3 px-4 py-2">
              <span className="min-w-0 flex-1 wrap-anywhere">
                <code>{program}</code> on <bdi>{host}</bdi> <span className="text-muted">· {client}</span>
              </span>
              <Badge tone={restarts ? 'accent' : 'neutral'}>{restarts ? 'Restarts' : 'Does not watch'}</Badge>
            </li>
          ))}
          {syncs.map(({ client, name }) => (
            <li key={`${client}/${name}`} className="flex items-center gap-3 px-4 py-2">
              <span className="min-w-0 flex-1 wrap-anywhere">
                The sync {name} <span className="text-muted">· {client}</span>
              </span>
              <Badge tone="accent">Pushes</Badge>
            </li>
          ))}
        </ul>
      )}
    </Card>
  );
}

function Page({
  proposal,
  includers,
  review,
  children,
}: PageProps & { review?: ProposalReview; children?: ReactNode }): ReactNode {
  const { client, state, note, createdBy, createdAt, expiresAt, stale, damaged, cannotApprove } = proposal;
  const isOpen = state === 'open';
  const obstacle = damaged
    ? 'It does not decrypt.'
    : stale.length > 0
      ? `Changed since it was proposed: ${someNames(stale)}. It must be proposed again.`
      : review?.problem;
  return (
    <>
      <PageHeader
        title={`A change to ${client}`}
        parent={['Proposals', '/proposals']}
        actions={isOpen && <ProposalAnswers {...{ proposal, review }} />}
      >
        From <bdi>{createdBy}</bdi>, <Time value={createdAt} />.
        {isOpen && (
          <>
            {' '}
            It expires <Time value={expiresAt} />.
          </>
        )}
      </PageHeader>
      {note && <blockquote className="border-l-2 pl-3 wrap-anywhere">{note}</blockquote>}
      {!isOpen && <Ending proposal={proposal} />}
      {isOpen && obstacle && <Notice tone="bad">This cannot be approved. {obstacle}</Notice>}
      {!obstacle && cannotApprove && <Notice tone="accent">It waits for approval. {cannotApprove}</Notice>}
      {[...proposal.warnings, ...(review?.warnings ?? [])].map((warning) => (
        <Notice key={warning} tone="warn">
          {warning}
        </Notice>
      ))}
      {isOpen && <IncludedBy includers={includers}>This change would reach them too.</IncludedBy>}
      <ProposedNames proposal={proposal} unchanged={review?.unchanged} />
      {children}
    </>
  );
}

function Reviewed(props: PageProps): ReactNode {
  const review = useLoaded(reviewProposalAction, { id: props.proposal.id });
  return (
    <Page {...props} review={review?.ok ? review.data : undefined}>
      <Programs review={review} />
    </Page>
  );
}

/** A dry run of the approval takes a turn among the writers, so only a browser that shows the page asks for it. */
export function ProposalView({ writes, ...props }: PageProps & { writes: boolean }): ReactNode {
  const { proposal } = props;
  return writes && proposal.state === 'open' && !proposal.damaged ? <Reviewed {...props} /> : <Page {...props} />;
}
