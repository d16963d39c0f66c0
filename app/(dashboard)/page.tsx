import type { ReactNode } from 'react';
import { Concerns } from '@/components/overview/concerns';
import { Figures } from '@/components/overview/figures';
import { FirstSteps } from '@/components/overview/first-steps';
import { LatestEvents } from '@/components/overview/latest-events';
import { OwnAccess } from '@/components/overview/own-access';
import { PageHeader } from '@/components/ui/page';
import { requireUser } from '@/lib/doors/dashboard/session';
import { getOwnAccess } from '@/lib/operations/access/list-grants';
import { listEvents } from '@/lib/operations/audit/list-events';
import { getReachedTotals, getTotals } from '@/lib/operations/overview/get-totals';
import { listConcerns } from '@/lib/operations/overview/list-concerns';
import type { UserCaller } from '@/lib/store/caller';
import { maySomewhere } from '@/lib/store/reach';
import type { Store } from '@/lib/store/store';

export const metadata = { title: 'Overview' };

async function MemberOverview({ store, user }: { store: Store; user: UserCaller }): Promise<ReactNode> {
  const [totals, access] = await Promise.all([getReachedTotals(store, user), getOwnAccess(store, user)]);
  const events = (await maySomewhere(store, user, 'audit.view'))
    ? (await listEvents(store, user, { limit: 8 })).items
    : [];
  return (
    <>
      <PageHeader title="Overview" />
      {access.grants.length > 0 && <Figures totals={totals} />}
      <OwnAccess access={access} />
      {events.length > 0 && <LatestEvents events={events} />}
    </>
  );
}

export default async function OverviewPage(): Promise<ReactNode> {
  const { store, user } = await requireUser();
  if (user.role === 'member') return <MemberOverview store={store} user={user} />;
  const [totals, concerns, events] = await Promise.all([
    getTotals(store, user),
    listConcerns(store, user),
    listEvents(store, user, { limit: 8 }),
  ]);
  const isNew = user.role === 'admin' && !totals.hasClientKey;
  const shown = isNew ? concerns.filter(({ urgent }) => urgent) : concerns;
  return (
    <>
      <PageHeader title="Overview" />
      {isNew ? <FirstSteps totals={totals} /> : <Figures totals={totals} />}
      {(!isNew || shown.length > 0) && <Concerns concerns={shown} />}
      <LatestEvents events={events.items} />
    </>
  );
}
