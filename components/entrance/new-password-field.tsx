import type { ReactNode } from 'react';
import { TextField } from '@/components/ui/fields';
import { LIMITS } from '@/lib/pure/schemas/limits';

export function NewPasswordField({
  name = 'password',
  label = 'Password',
}: {
  name?: string;
  label?: string;
}): ReactNode {
  const least = LIMITS.shortestPassword;
  return (
    <TextField
      name={name}
      label={label}
      type="password"
      autoComplete="new-password"
      minLength={least}
      hint={`At least ${least} characters.`}
    />
  );
}
