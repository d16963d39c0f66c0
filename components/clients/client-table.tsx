import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import { Table } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import type { ClientSummary } from '@/lib/operations/secrets/list-clients';

export function ClientTable({ clients }: { clients: ClientSummary[] }): ReactNode {
  return (
    <Table
      label="Clients"
      columns={{ Name: '', Secrets: 'w-20 sm:w-28', 'API keys': 'w-20 sm:w-28', Changed: 'w-36 max-sm:hidden' }}
    >
      {clients.map(({ name, secrets, keys, updatedAt }) => (
        <tr key={name}>
          <td>
            <Link href={`/clients/${name}`} title={name} className="row-link block truncate font-medium">
              {name}
            </Link>
          </td>
          <td className="tabular-nums">{secrets.toLocaleString('en-US')}</td>
          <td className="tabular-nums">{keys.toLocaleString('en-US')}</td>
          <td className="text-muted max-sm:hidden">
            <Time value={updatedAt} />
          </td>
        </tr>
      ))}
    </Table>
  );
}
