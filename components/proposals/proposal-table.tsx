import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import { Badge, type Tone } from '@/components/ui/notice';
import { Table } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { proposalLink } from '@/lib/base/links';
import { someNames } from '@/lib/base/text';
import type { ProposalRecord, ProposalState } from '@/lib/pure/schemas/proposals';

const TONES: Partial<Record<ProposalState, Tone>> = { open: 'accent', applied: 'good' };

export function ProposalTable({ records }: { records: ProposalRecord[] }): ReactNode {
  return (
    <Table label="Proposals" columns={{ Change: '', State: 'w-28', Proposed: 'w-40 max-sm:hidden' }}>
      {records.map(({ id, client, state, added, changed, deleted, note, createdBy, createdAt }) => (
        <tr key={id}>
          <td>
            <Link href={proposalLink(id)} className="row-link block truncate font-medium">
              {client}: <code>{someNames([...added, ...changed, ...deleted]) || 'nothing'}</code>
            </Link>
            <p className="text-muted truncate text-xs">
              <bdi>{createdBy}</bdi>
              {note && ` · ${note}`}
            </p>
          </td>
          <td>
            <Badge tone={TONES[state]}>{state}</Badge>
          </td>
          <td className="text-muted max-sm:hidden">
            <Time value={createdAt} />
          </td>
        </tr>
      ))}
    </Table>
  );
}
