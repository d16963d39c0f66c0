import type { ReactNode } from 'react';
import { Badge } from '@/components/ui/notice';
import type { ChangeResult } from '@/lib/pure/schemas/changes';

type Kind = 'added' | 'changed' | 'deleted';
const TONES = { added: 'good', changed: 'warn', deleted: 'bad' } as const;

/** What a change did to which names, of each kind the first `most`. `words` says it another way. */
export function ChangeNames({
  change,
  most,
  words,
}: {
  change: Pick<ChangeResult, Kind>;
  most: number;
  words?: Record<Kind, string>;
}): ReactNode {
  return (Object.keys(TONES) as Kind[])
    .filter((kind) => change[kind].length > 0)
    .map((kind) => (
      <p key={kind} className="wrap-anywhere">
        <Badge tone={TONES[kind]}>{words?.[kind] ?? kind}</Badge> <code>{change[kind].slice(0, most).join(', ')}</code>
        {change[kind].length > most && (
          <span className="text-muted"> and {(change[kind].length - most).toLocaleString('en-US')} more</span>
        )}
      </p>
    ));
}
