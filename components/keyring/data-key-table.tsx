import type { ReactNode } from 'react';
import { Badge } from '@/components/ui/notice';
import { Table } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import type { KeyringRecord } from '@/lib/pure/schemas/rotation';
import { DestroyDataKey } from './destroy-data-key';

const TONES = { current: 'good', retired: 'warn', destroyed: 'neutral' } as const;

export function DataKeyTable({ keyring }: { keyring: KeyringRecord }): ReactNode {
  return (
    <Table
      label="Data keys"
      columns={{ Key: 'max-sm:w-14', State: '', Created: 'max-sm:hidden', Envelopes: '', Actions: 'w-32' }}
    >
      {keyring.versions.toReversed().map(({ version, state, createdAt, envelopes }) => (
        <tr key={version}>
          <td className="font-medium">v{version}</td>
          <td>
            <Badge tone={TONES[state]}>{state}</Badge>
          </td>
          <td className="text-muted max-sm:hidden">
            <Time value={createdAt} />
          </td>
          <td className="tabular-nums">{envelopes.toLocaleString('en-US')}</td>
          <td className="text-right">
            {state === 'retired' && envelopes === 0 && <DestroyDataKey version={version} />}
          </td>
        </tr>
      ))}
    </Table>
  );
}
