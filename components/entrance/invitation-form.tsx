'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { TextField } from '@/components/ui/fields';
import { Form } from '@/components/ui/form';
import { Notice } from '@/components/ui/notice';
import { openInvitation, signInByInvitation } from '@/lib/doors/dashboard/actions/sign-in';
import { NewPasswordField } from './new-password-field';
import { linkToken, useLink } from './use-link';

export function InvitationForm(): ReactNode {
  const router = useRouter();
  const invited = useLink(openInvitation);
  if (!invited) return <p className="text-muted">Checking the link…</p>;
  if (!invited.ok) return <Notice tone="bad">{invited.message}</Notice>;
  return (
    <Form
      wide
      submit="Join"
      action={(field) => signInByInvitation({ token: linkToken(), password: field('password') })}
      onDone={() => router.replace('/')}
    >
      <p className="text-muted">Welcome, {invited.data.name}. Choose a password.</p>
      <TextField name="email" label="Email" type="email" autoComplete="username" value={invited.data.email} readOnly />
      <NewPasswordField />
    </Form>
  );
}
