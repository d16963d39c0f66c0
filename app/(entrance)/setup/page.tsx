import { connection } from 'next/server';
import type { ReactNode } from 'react';
import { SetupForm } from '@/components/entrance/setup-form';
import { CodeBlock } from '@/components/ui/copy';
import { Link } from '@/components/ui/link';
import { Heading } from '@/components/ui/page';
import { shellWord } from '@/lib/base/text';
import { sharedStore } from '@/lib/doors/dashboard/shared-store';
import { hasUsers, isClaimed } from '@/lib/operations/users/claim-server';

export const metadata = { title: 'Set up' };

export default async function SetupPage(): Promise<ReactNode> {
  await connection();
  const store = sharedStore();
  const claimed = await isClaimed(store);
  return (
    <>
      {claimed ? (
        <Heading title="Get back in">
          An admin key creates a new admin, or resets the password and second factor of the user with that address. If
          you have no key, run this on the server:
        </Heading>
      ) : (
        <Heading title="Set up Keyward">
          To show that this server is yours, enter its admin key. Keep a copy in your password manager: the file is
          deleted once the key has been used here. Read it on the server with:
        </Heading>
      )}
      <CodeBlock
        label="command"
        text={claimed ? 'keyward admin recover' : `cat ${shellWord(store.site.adminKeyFile)}`}
      />
      <SetupForm submit={claimed ? 'Create or reset the admin' : 'Create the first user'} />
      {(await hasUsers(store)) && (
        <Link href="/sign-in" className="link justify-self-center">
          Back to sign-in
        </Link>
      )}
    </>
  );
}
