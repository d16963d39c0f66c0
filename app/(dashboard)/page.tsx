import type { ReactNode } from 'react';
import { FindByValue } from '@/components/find/find-by-value';
import { OpenLeaks } from '@/components/holders/open-leaks';
import { Concerns } from '@/components/overview/concerns';
import { Figures } from '@/components/overview/figures';
import { FirstSteps } from '@/components/overview/first-steps';
import { LatestEvents } from '@/components/overview/latest-events';
import { OwnAccess } from '@/components/overview/own-access';
import { SharedDisk } from '@/components/overview/shared-disk';
import { IfMay } from '@/components/shell/dashboard-context';
import { ButtonLink } from '@/components/ui/button';
import { PageHeader } from '@/components/ui/page';
import { requireUser } from '@/lib/doors/dashboard/session';
import { getOwnAccess } from '@/lib/operations/access/list-grants';
import { listLines } from '@/lib/operations/audit/list-lines';
import { needsSharedDiskNotice } from '@/lib/operations/backup/shared-disk';
import { listLeaks } from '@/lib/operations/checklists/leaks';
import { getReachedTotals, getTotals, needsMasterKeyReminder } from '@/lib/operations/overview/get-totals';
import { listConcerns, listOwnConcerns } from '@/lib/operations/overview/list-concerns';
import type { UserCaller } from '@/lib/store/rights/caller';
import { maySomewhere } from '@/lib/store/rights/reach';
import type { Store } from '@/lib/store/store';

export const metadata = { title: 'Overview' };

const LATEST = { limit: 8 };

const ALWAYS_THERE = (
  <>
    <FindByValue />
    <ButtonLink href="/due">Due dates</ButtonLink>
    <IfMay action="proposal.view">
      <ButtonLink href="/proposals">Proposals</ButtonLink>
    </IfMay>
    <IfMay action="replacement.view">
      <ButtonLink href="/replacements">Replacements</ButtonLink>
    </IfMay>
  </>
);

async function MemberOverview({ store, user }: { store: Store; user: UserCaller }): Promise<ReactNode> {
  const [totals, access] = await Promise.all([getReachedTotals(store, user), getOwnAccess(store, user)]);
  const concerns = await listOwnConcerns(store, user);
  const manages = await maySomewhere(store, user, 'audit.view');
  const events = manages ? (await listLines(store, user, LATEST)).items : [];
  return (
    <>
      <PageHeader title="Overview" actions={ALWAYS_THERE} />
      {access.grants.length > 0 && <Figures totals={totals} />}
      {manages && <OpenLeaks leaks={await listLeaks(store, user)} />}
      {concerns.length > 0 && <Concerns concerns={concerns} />}
      <OwnAccess access={access} />
      {events.length > 0 && <LatestEvents events={events} />}
    </>
  );
}

export default async function OverviewPage(): Promise<ReactNode> {
  const { store, user } = await requireUser();
  if (user.role === 'member') return <MemberOverview store={store} user={user} />;
  const [totals, leaks, concerns, events] = await Promise.all([
    getTotals(store, user),
    listLeaks(store, user),
    listConcerns(store, user),
    listLines(store, user, LATEST),
  ]);
  const isNew = user.role === 'admin' && !totals.hasClientKey;
  const shown = isNew ? concerns.filter(({ id }) => id !== 'no-backup' && id !== 'unreviewed') : concerns;
  return (
    <>
      <PageHeader title="Overview" actions={ALWAYS_THERE} />
      {user.role === 'admin' && (await needsSharedDiskNotice(store, user)) && (
        <SharedDisk keyIsCopied={!(await needsMasterKeyReminder(store, user))} />
      )}
      {isNew ? <FirstSteps totals={totals} /> : <Figures totals={totals} />}
      <OpenLeaks leaks={leaks} />
      {((!isNew && leaks.length === 0) || shown.length > 0) && <Concerns concerns={shown} />}
      <LatestEvents events={events.items} />
    </>
  );
}
