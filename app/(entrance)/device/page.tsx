import type { ReactNode } from 'react';
import { ApproveLogin } from '@/components/command-line/approve-login';
import { DashboardProvider } from '@/components/shell/dashboard-provider';
import { requireUser } from '@/lib/doors/dashboard/session';
import { describeViewer } from '@/lib/doors/dashboard/viewer';

export const metadata = { title: 'Log in a command line' };

export default async function DevicePage(): Promise<ReactNode> {
  const { store, user } = await requireUser();
  return (
    <DashboardProvider viewer={await describeViewer(store, user)}>
      <ApproveLogin />
    </DashboardProvider>
  );
}
