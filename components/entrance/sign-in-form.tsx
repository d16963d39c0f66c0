'use client';

import { useState, type ReactNode } from 'react';
import { TextField } from '@/components/ui/fields';
import { Form, type Fields } from '@/components/ui/form';
import type { Result } from '@/lib/base/result';
import { signInByPassword } from '@/lib/doors/dashboard/actions/sign-in';
import { CodeField } from './code-field';

/** The new cookie makes Next draw the page again, and the page then sends a signed-in user on. */
export function SignInForm({ email, onSignedIn }: { email?: string; onSignedIn?: () => void }): ReactNode {
  const [needsCode, setNeedsCode] = useState(false);
  async function submit(field: Fields): Promise<Result<unknown>> {
    const result = await signInByPassword({ email: field('email'), password: field('password'), code: field('code') });
    if (result.ok) onSignedIn?.();
    if (result.ok || result.code !== 'code_required' || needsCode) return result;
    setNeedsCode(true);
    return { ok: true, data: undefined };
  }
  return (
    <Form wide submit="Sign in" action={submit}>
      {email ? (
        <input hidden readOnly name="email" autoComplete="username" value={email} />
      ) : (
        <TextField name="email" label="Email" type="email" autoComplete="username" />
      )}
      <TextField name="password" label="Password" type="password" autoComplete="current-password" />
      {needsCode && <CodeField />}
    </Form>
  );
}
