import type { ReactNode } from 'react';
import type { Viewer } from '@/components/shell/dashboard-context';
import { DashboardProvider } from '@/components/shell/dashboard-provider';
import { MasterKeyReminder } from '@/components/shell/master-key-reminder';
import { Sidebar } from '@/components/shell/sidebar';
import * as account from '@/lib/doors/dashboard/actions/account';
import * as review from '@/lib/doors/dashboard/actions/audit';
import * as keys from '@/lib/doors/dashboard/actions/keys';
import * as rotation from '@/lib/doors/dashboard/actions/rotation';
import * as secrets from '@/lib/doors/dashboard/actions/secrets';
import { visitProvider } from '@/lib/doors/dashboard/actions/sign-in';
import * as users from '@/lib/doors/dashboard/actions/users';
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
    <DashboardProvider
      viewer={viewer}
      actions={{ ...account, ...keys, ...review, ...rotation, ...secrets, ...users }}
      visitProvider={store.config.oidc && visitProvider}
    >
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
