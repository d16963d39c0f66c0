'use client';

import { useRouter } from 'next/navigation';
import { useEffect, useEffectEvent, useState, type ReactNode } from 'react';
import { TextField } from '@/components/ui/fields';
import { Form } from '@/components/ui/form';
import { Notice } from '@/components/ui/notice';
import { settle } from '@/components/ui/result';
import type { Result } from '@/lib/base/result';
import { openInvitation, signInByInvitation } from '@/lib/doors/dashboard/actions/sign-in';
import { NewPasswordField } from './new-password-field';

interface Invited {
  name: string;
  email: string;
}

/** The token follows a `#`, which a browser never sends, so it reaches no log on the way. */
const token = (): string => location.hash.slice(1);

export function InvitationForm(): ReactNode {
  const router = useRouter();
  const [invited, setInvited] = useState<Result<Invited>>();
  const load = useEffectEvent(() => void settle(() => openInvitation({ token: token() })).then(setInvited));
  useEffect(() => {
    const reload = (): void => load();
    reload();
    addEventListener('hashchange', reload);
    return () => removeEventListener('hashchange', reload);
  }, []);
  if (!invited) return <p className="text-muted">Checking the link…</p>;
  if (!invited.ok) return <Notice tone="bad">{invited.message}</Notice>;
  return (
    <Form
      wide
      submit="Join"
      action={(field) => signInByInvitation({ token: token(), password: field('password') })}
      onDone={() => router.replace('/')}
    >
      <p className="text-muted">Welcome, {invited.data.name}. Choose a password.</p>
      <TextField name="email" label="Email" type="email" autoComplete="username" value={invited.data.email} readOnly />
      <NewPasswordField />
    </Form>
  );
}
