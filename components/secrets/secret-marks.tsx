import type { ReactNode } from 'react';
import { describeMarks, type Marks } from '@/lib/base/text';

/** The small line under a name, if there is anything to say. */
export function SecretMarks({ secret }: { secret: Marks & { note: string } }): ReactNode {
  const marks = describeMarks(secret).join(', ');
  if (!marks && !secret.note) return null;
  return (
    <p className="text-muted truncate text-xs">
      <span className="text-accent">{marks}</span>
      {marks && secret.note && ' · '}
      {secret.note}
    </p>
  );
}
