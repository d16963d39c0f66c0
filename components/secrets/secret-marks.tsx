import type { ReactNode } from 'react';
import type { EditedSecret } from './secret-editor';

export function marksOf({ template, from, overrides }: Omit<EditedSecret, 'name'>): string[] {
  return [template && 'template', from && `from ${from}`, overrides && `overrides ${overrides}`].filter(
    (mark) => typeof mark === 'string',
  );
}

/** The small line under a name, if there is anything to say. */
export function SecretMarks({ secret }: { secret: EditedSecret & { note: string } }): ReactNode {
  const marks = marksOf(secret).join(', ');
  if (!marks && !secret.note) return null;
  return (
    <p className="text-muted truncate text-xs">
      <span className="text-accent">{marks}</span>
      {marks && secret.note && ' · '}
      {secret.note}
    </p>
  );
}
