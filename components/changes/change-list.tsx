import type { ReactNode } from 'react';
import { IfEditable } from '@/components/secrets/client-rights';
import { Time } from '@/components/ui/time';
import type { ChangeRecord } from '@/lib/pure/schemas/changes';
import { ChangeNames } from './change-names';
import { UndoChange } from './undo-change';

export function ChangeList({
  client,
  changes,
  free,
}: {
  client: string;
  changes: ChangeRecord[];
  /** The revision that the viewer can undo without approval. */
  free?: number;
}): ReactNode {
  return (
    <ol aria-label="Changes" className="divide-y">
      {changes.map((change) => (
        <li key={change.revision} className="flex items-start gap-3 px-4 py-3">
          <div className="grid min-w-0 flex-1 grid-cols-1 gap-1">
            <p className="font-medium first-letter:uppercase">{change.note || change.kind}</p>
            <p className="text-muted text-xs">
              Revision {change.revision} · <bdi>{change.by}</bdi> · <Time value={change.at} />
            </p>
            <ChangeNames change={change} most={20} />
          </div>
          <IfEditable client={client}>
            <UndoChange client={client} revision={change.revision} free={change.revision === free} />
          </IfEditable>
        </li>
      ))}
    </ol>
  );
}
