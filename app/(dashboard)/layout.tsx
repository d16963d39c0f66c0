import type { ReactNode } from 'react';
import { PausedNotice } from '@/components/resume/paused-notice';
import { DashboardProvider } from '@/components/shell/dashboard-provider';
import { MasterKeyReminder } from '@/components/shell/master-key-reminder';
import { Sidebar } from '@/components/shell/sidebar';
import { FiltersProvider } from '@/components/ui/filters';
import { requireUser } from '@/lib/doors/dashboard/session';
import { describeViewer } from '@/lib/doors/dashboard/viewer';
import { needsSharedDiskNotice } from '@/lib/operations/backup/shared-disk';
import { needsMasterKeyReminder } from '@/lib/operations/overview/get-totals';
import { readPause } from '@/lib/store/pause';

export default async function DashboardLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { store, user } = await requireUser();
  const viewer = await describeViewer(store, user);
  return (
    <DashboardProvider viewer={viewer}>
      <div className="lg:flex">
        <Sidebar />
        <main
          id="main"
          tabIndex={-1}
          className="mx-auto grid w-full max-w-6xl min-w-0 grid-cols-1 content-start gap-5 px-4 py-6 outline-none lg:px-8 lg:py-8"
        >
          {(await readPause(store.db)) && <PausedNotice mayReview={viewer.may.includes('server.view')} />}
          {viewer.isAdmin && (await needsMasterKeyReminder(store, user)) && (
            <MasterKeyReminder overviewSaysIt={await needsSharedDiskNotice(store, user)} />
          )}
          <FiltersProvider>{children}</FiltersProvider>
        </main>
      </div>
    </DashboardProvider>
  );
}
