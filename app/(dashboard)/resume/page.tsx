import type { ReactNode } from 'react';
import { LiveAccess } from '@/components/resume/live-access';
import { RestoreFacts } from '@/components/resume/restore-facts';
import { ResumeButton } from '@/components/resume/resume-button';
import { AdminOnly } from '@/components/shell/dashboard-context';
import { ButtonLink } from '@/components/ui/button';
import { Card, Empty, PageHeader } from '@/components/ui/page';
import { requireUser } from '@/lib/doors/dashboard/session';
import { getPause } from '@/lib/operations/resume/get-pause';
import { listUpstreamChoices } from '@/lib/operations/upstreams/list-upstreams';

export const metadata = { title: 'After the restore' };

export default async function ResumePage(): Promise<ReactNode> {
  const { store, user } = await requireUser('server.view');
  const { restore } = await getPause(store, user);
  if (!restore)
    return (
      <>
        <PageHeader title="After the restore" />
        <Card>
          <Empty title="Keyward is not paused" action={<ButtonLink href="/">Go to the overview</ButtonLink>} />
        </Card>
      </>
    );
  return (
    <>
      <PageHeader
        title="After the restore"
        actions={
          <AdminOnly>
            <ResumeButton />
          </AdminOnly>
        }
      >
        Check who can get in. Then resume, if this copy replaces the original.
      </PageHeader>
      <RestoreFacts pause={restore} />
      <LiveAccess report={restore} upstreams={await listUpstreamChoices(store, user)} />
    </>
  );
}
