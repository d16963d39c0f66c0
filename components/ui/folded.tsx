import type { ReactNode } from 'react';

/** Fields that most people leave alone. `Form` unfolds them if it refuses one. */
export function Folded({ title, open, children }: { title: string; open?: boolean; children: ReactNode }): ReactNode {
  return (
    <details open={open}>
      <summary className="text-muted cursor-pointer">{title}</summary>
      <div className="grid grid-cols-1 gap-4 pt-4">{children}</div>
    </details>
  );
}
