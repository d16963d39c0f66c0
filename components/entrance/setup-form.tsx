'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { TextField } from '@/components/ui/fields';
import { Form } from '@/components/ui/form';
import { signInByAdminKey } from '@/lib/doors/dashboard/actions/sign-in';
import { NewPasswordField } from './new-password-field';

export function SetupForm({ submit }: { submit: string }): ReactNode {
  const router = useRouter();
  return (
    <Form
      wide
      submit={submit}
      action={(field) =>
        signInByAdminKey({ key: field('key'), name: field('name'), email: field('email'), password: field('password') })
      }
      onDone={() => router.replace('/')}
    >
      <TextField name="key" label="Admin key" placeholder="sk-cap-…" className="font-mono" />
      <TextField name="name" label="Name" autoComplete="name" autoCapitalize="words" />
      <TextField name="email" label="Email" type="email" autoComplete="username" />
      <NewPasswordField />
    </Form>
  );
}
