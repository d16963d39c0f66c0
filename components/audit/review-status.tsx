import type { ReactNode } from 'react';
import { ButtonLink } from '@/components/ui/button';
import { auditLink } from '@/components/ui/link';
import { Notice } from '@/components/ui/notice';
import { Time } from '@/components/ui/time';
import { plural } from '@/lib/base/text';
import type { ReviewState } from '@/lib/operations/audit/mark-reviewed';
import { MarkReviewed } from './mark-reviewed';

export function ReviewStatus({ review: { reviewedSeq, unreviewed, lastMark } }: { review: ReviewState }): ReactNode {
  const note = lastMark?.details.note;
  const actions = unreviewed > 0 && (
    <>
      {reviewedSeq > 0 && (
        <ButtonLink href={auditLink({ after: String(reviewedSeq) })}>Show only what is new</ButtonLink>
      )}
      <MarkReviewed seq={reviewedSeq + unreviewed} label="Mark all as reviewed" />
    </>
  );
  return (
    <Notice tone={unreviewed > 0 ? 'neutral' : 'good'} action={actions}>
      {unreviewed > 0 ? `${plural(unreviewed, 'event')} not yet reviewed.` : 'Everything has been reviewed.'}{' '}
      {lastMark && (
        <span className="text-muted">
          Last marked by {lastMark.actorName} <Time value={lastMark.at} />
          {typeof note === 'string' && note ? `: “${note}”` : '.'}
        </span>
      )}
    </Notice>
  );
}
