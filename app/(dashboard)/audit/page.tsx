import type { ReactNode } from 'react';
import { AuditActions } from '@/components/audit/audit-actions';
import { AuditFilters } from '@/components/audit/audit-filters';
import { EventChart } from '@/components/audit/event-chart';
import { EventTable } from '@/components/audit/event-table';
import { ReviewStatus } from '@/components/audit/review-status';
import { FeatureButtons } from '@/components/shell/features';
import { Card, Empty, NoMatches, PageHeader } from '@/components/ui/page';
import { Pager } from '@/components/ui/pager';
import { readFilters, type PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { chartEvents } from '@/lib/operations/audit/chart-events';
import { listLines } from '@/lib/operations/audit/list-lines';
import { getReviewState } from '@/lib/operations/audit/mark-reviewed';
import { listUsers } from '@/lib/operations/users/list-users';
import { auditPageQuery, type AuditQuery, type AuditLine } from '@/lib/pure/schemas/audit';
import type { Page } from '@/lib/pure/schemas/common';

export const metadata = { title: 'Audit log' };

/** The histories of the clients that they manage. The chart, the review and the chain are about the whole log. */
function MemberLog({
  page,
  query,
  problem,
}: {
  page: Page<AuditLine>;
  query: AuditQuery;
  problem?: string;
}): ReactNode {
  const actors = Object.fromEntries(page.items.map(({ actor, actorName }) => [actor, actorName ?? actor]));
  return (
    <>
      <PageHeader title="Audit log">Who did what in the clients that you manage.</PageHeader>
      <AuditFilters actors={actors} problem={problem} />
      <Card>
        {page.items.length > 0 ? (
          <EventTable events={page.items} />
        ) : Object.keys(query).length > 1 ? (
          <NoMatches what="event" clear="/audit" />
        ) : (
          <Empty title="Nothing has happened yet" />
        )}
        <Pager nextCursor={page.nextCursor} />
      </Card>
    </>
  );
}

export default async function AuditPage(props: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser('audit.view');
  const { query, problem } = await readFilters(auditPageQuery, props);
  if (user.role === 'member')
    return <MemberLog page={await listLines(store, user, query)} query={query} problem={problem} />;
  const [page, bars, review, users] = await Promise.all([
    listLines(store, user, query),
    chartEvents(store, user, query),
    getReviewState(store, user),
    listUsers(store, user),
  ]);
  const actors = Object.fromEntries(users.map(({ email, name }) => [`user:${email}`, name]));
  if (query.actor) actors[query.actor] ??= page.items[0]?.actorName ?? query.actor;
  return (
    <>
      <PageHeader
        title="Audit log"
        actions={
          <>
            <FeatureButtons features={['webhooks']} />
            <AuditActions />
          </>
        }
      >
        Who did what. Each event is signed together with the one before it.
      </PageHeader>
      <ReviewStatus review={review} />
      <AuditFilters actors={actors} problem={problem} />
      <Card>
        {page.items.length > 0 ? (
          <>
            <EventChart bars={bars} />
            <EventTable events={page.items} reviewedSeq={review.reviewedSeq} />
          </>
        ) : (
          <NoMatches what="event" clear="/audit" />
        )}
        <Pager nextCursor={page.nextCursor} />
      </Card>
    </>
  );
}
