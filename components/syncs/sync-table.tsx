import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import { Badge, type Tone } from '@/components/ui/notice';
import { Empty, Table } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { syncLink } from '@/lib/base/links';
import type { SyncRecord } from '@/lib/pure/schemas/syncs';

function stateOf({ state, awaitsDeployment, leftOutCount }: SyncRecord): [Tone, string] {
  if (state === 'new') return ['neutral', 'Not on yet'];
  if (state === 'failing') return ['bad', 'Failing'];
  if (state === 'behind') return ['warn', awaitsDeployment ? 'Not deployed yet' : 'Behind'];
  return leftOutCount > 0
    ? ['neutral', `Current, ${leftOutCount.toLocaleString('en-US')} left out`]
    : ['good', 'Current'];
}

export function SyncState({ sync }: { sync: SyncRecord }): ReactNode {
  const [tone, label] = stateOf(sync);
  return <Badge tone={tone}>{label}</Badge>;
}

export function SyncTable({ syncs, action }: { syncs: SyncRecord[]; action: ReactNode }): ReactNode {
  if (syncs.length === 0)
    return (
      <Empty title="Keep a platform’s secrets up to date" action={action}>
        For GitHub Actions, Vercel, Cloudflare Workers and AWS Secrets Manager. Each change arrives within seconds, and
        Keyward knows which values are there.
      </Empty>
    );
  return (
    <Table label="Syncs" columns={{ Name: '', State: 'w-40', Pushed: 'w-40 max-sm:hidden' }}>
      {syncs.map((sync) => (
        <tr key={sync.id}>
          <td>
            <Link href={syncLink(sync.client, sync.name)} className="row-link block truncate font-medium">
              {sync.name}
            </Link>
            <p className="text-muted truncate text-xs">
              {sync.client} → {sync.where}
            </p>
          </td>
          <td>
            <SyncState sync={sync} />
          </td>
          <td className="text-muted max-sm:hidden">
            <Time value={sync.pushedAt} />
          </td>
        </tr>
      ))}
    </Table>
  );
}
