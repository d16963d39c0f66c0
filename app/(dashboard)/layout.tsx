import type { ReactNode } from 'react';
import type { Viewer } from '@/components/shell/dashboard-context';
import { DashboardProvider } from '@/components/shell/dashboard-provider';
import { MasterKeyReminder } from '@/components/shell/master-key-reminder';
import { Sidebar } from '@/components/shell/sidebar';
import { requireUser } from '@/lib/doors/dashboard/session';
import { needsMasterKeyReminder } from '@/lib/operations/overview/get-totals';
import { getOwnSignIn } from '@/lib/operations/users/own-password';
import { isUnproven } from '@/lib/store/allow';

export default async function DashboardLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { store, user } = await requireUser();
  const isAdmin = user.role === 'admin';
  const { password, recoveryCodesLeft } = await getOwnSignIn(store, user);
  const viewer: Viewer = {
    name: user.name,
    email: user.email,
    isAdmin,
    proof: password ? 'password' : recoveryCodesLeft === null ? undefined : 'code',
    unproven: isUnproven(user),
  };
  return (
    <DashboardProvider viewer={viewer} hasProvider={Boolean(store.config.oidc)}>
      <div className="lg:flex">
        <Sidebar />
        <main
          id="main"
          tabIndex={-1}
          className="mx-auto grid w-full max-w-6xl min-w-0 grid-cols-1 content-start gap-5 px-4 py-6 outline-none lg:px-8 lg:py-8"
        >
          {isAdmin && (await needsMasterKeyReminder(store, user)) && <MasterKeyReminder />}
          {children}
        </main>
      </div>
    </DashboardProvider>
  );
}
