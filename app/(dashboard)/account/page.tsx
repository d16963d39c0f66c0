import type { ReactNode } from 'react';
import { Appearance } from '@/components/account/appearance';
import { ChangePassword } from '@/components/account/change-password';
import { SecondFactor } from '@/components/account/second-factor';
import { Sessions } from '@/components/account/sessions';
import { PersonalKeys } from '@/components/command-line/personal-keys';
import { PageHeader } from '@/components/ui/page';
import { chosenTheme, currentDownload } from '@/lib/doors/dashboard/request';
import { requireUser } from '@/lib/doors/dashboard/session';
import { listPersonalKeys } from '@/lib/operations/logins/list-personal-keys';
import { getOwnSignIn } from '@/lib/operations/users/own-password';
import { listOwnSessions } from '@/lib/operations/users/sessions';

export const metadata = { title: 'Your account' };

export default async function AccountPage(): Promise<ReactNode> {
  const { store, user } = await requireUser();
  const [signIn, sessions] = await Promise.all([getOwnSignIn(store, user), listOwnSessions(store, user)]);
  return (
    <>
      <PageHeader title="Your account">
        {user.name} · {user.email} · {user.role}
      </PageHeader>
      {signIn.password && <ChangePassword />}
      <SecondFactor
        recoveryCodesLeft={signIn.recoveryCodesLeft}
        hasPassword={signIn.password}
        required={store.config.requireSecondFactor}
      />
      <Sessions sessions={sessions} />
      <PersonalKeys keys={await listPersonalKeys(store, user)} download={await currentDownload()} />
      <Appearance theme={await chosenTheme()} />
    </>
  );
}
