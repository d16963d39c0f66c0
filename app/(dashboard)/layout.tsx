import type { ReactNode } from 'react';
import * as account from '@/app/_actions/account';
import * as keys from '@/app/_actions/keys';
import * as review from '@/app/_actions/review';
import * as rotation from '@/app/_actions/rotation';
import * as secrets from '@/app/_actions/secrets';
import { visitProvider } from '@/app/_actions/sign-in';
import * as users from '@/app/_actions/users';
import { requireUser } from '@/app/_server/session';
import type { Viewer } from '@/components/shell/dashboard-context';
import { DashboardProvider } from '@/components/shell/dashboard-provider';
import { MasterKeyReminder } from '@/components/shell/master-key-reminder';
import { Sidebar } from '@/components/shell/sidebar';
import { needsMasterKeyReminder } from '@/lib/overview/get-totals';
import { isUnproven } from '@/lib/store/allow';
import { getOwnSignIn } from '@/lib/users/own-password';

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
