import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import { Badge } from '@/components/ui/notice';
import { Table } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import type { RotationRecord } from '@/lib/pure/schemas/rotation';

const TONES = {
  running: 'accent',
  verifying: 'accent',
  paused: 'warn',
  done: 'good',
  failed: 'bad',
  rolled_back: 'neutral',
} as const;

function RotationBadge({ state, cancelled, stalled, rollingBack, finishedAt }: RotationRecord): ReactNode {
  if (cancelled) return <Badge>cancelled</Badge>;
  if (stalled) return <Badge tone="warn">stalled</Badge>;
  if (rollingBack && !finishedAt)
    return <Badge tone="warn">{state === 'paused' ? 'rollback paused' : 'rolling back'}</Badge>;
  return <Badge tone={TONES[state]}>{state.replace('_', ' ')}</Badge>;
}

export function RotationTable({ rotations }: { rotations: RotationRecord[] }): ReactNode {
  return (
    <Table
      label="Rotations"
      columns={{
        Rotation: '',
        State: '',
        Envelopes: 'max-sm:hidden',
        'Started by': 'max-md:hidden',
        When: 'w-24 sm:w-32',
      }}
    >
      {rotations.map((rotation) => {
        const { id, dryRun, fromVersion, toVersion, total, unreadableCount, startedBy, createdAt } = rotation;
        return (
          <tr key={id}>
            <td>
              <Link href={`/keyring/rotations/${id}`} className="row-link font-medium">
                {dryRun ? 'Dry run' : `v${fromVersion} to v${toVersion}`}
              </Link>
            </td>
            <td>
              <RotationBadge {...rotation} />{' '}
              {unreadableCount > 0 && <Badge tone="bad">{unreadableCount} unreadable</Badge>}
            </td>
            <td className="tabular-nums max-sm:hidden">{total.toLocaleString('en-US')}</td>
            <td className="text-muted truncate max-md:hidden">{startedBy}</td>
            <td className="text-muted">
              <Time value={createdAt} />
            </td>
          </tr>
        );
      })}
    </Table>
  );
}
