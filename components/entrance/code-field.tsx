import type { ReactNode } from 'react';
import { TextField } from '@/components/ui/fields';

export function CodeField(): ReactNode {
  return (
    <TextField
      name="code"
      label="Code"
      autoComplete="one-time-code"
      autoFocus
      hint="From your authenticator app, or one of your recovery codes."
    />
  );
}
