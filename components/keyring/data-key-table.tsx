import type { ReactNode } from 'react';
import { Badge } from '@/components/ui/notice';
import { Table } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import type { KeyringRecord } from '@/lib/pure/schemas/rotation';
import { DestroyDataKey } from './destroy-data-key';

const TONES = { current: 'good', retired: 'warn', destroyed: 'neutral' } as const;

export function DataKeyTable({ keyring }: { keyring: KeyringRecord }): ReactNode {
  return (
    <Table label="Data keys" columns={{ Key: '', Created: 'max-sm:hidden', Envelopes: 'max-sm:w-20', Actions: 'w-34' }}>
      {keyring.versions.toReversed().map(({ version, state, createdAt, envelopes }) => (
        <tr key={version}>
          <td>
            <span className="mr-1 font-medium">v{version}</span> <Badge tone={TONES[state]}>{state}</Badge>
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
