import type { ReactNode } from 'react';
import { LevelBadge } from '@/components/access/level-badge';
import { Link } from '@/components/ui/link';
import { Table } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import type { ClientSummary } from '@/lib/operations/secrets/list-clients';

/** A column that would say nothing is left out: labels that no client has, or keys that the viewer may not see. */
export function ClientTable({ clients, withLevel }: { clients: ClientSummary[]; withLevel: boolean }): ReactNode {
  const withLabels = clients.some(({ project, environment }) => project ?? environment);
  const withKeys = clients.some(({ keys }) => keys !== null);
  const columns = {
    Name: '',
    ...(withLabels && { Project: 'w-36 max-lg:hidden', Environment: 'w-32 max-md:hidden' }),
    ...(withLevel && { 'Your access': 'w-28' }),
    Secrets: 'w-20 sm:w-24',
    ...(withKeys && { 'API keys': `w-20 sm:w-24 ${withLevel ? 'max-sm:hidden' : ''}` }),
    Changed: 'w-36 max-sm:hidden',
  };
  return (
    <Table label="Clients" columns={columns}>
      {clients.map(({ name, project, environment, level, secrets, keys, updatedAt }) => (
        <tr key={name}>
          <td>
            <Link href={`/clients/${name}`} title={name} className="row-link block truncate font-medium">
              {name}
            </Link>
          </td>
          {withLabels && (
            <>
              <td className="text-muted truncate max-lg:hidden">{project}</td>
              <td className="text-muted truncate max-md:hidden">{environment}</td>
            </>
          )}
          {withLevel && <td>{level && <LevelBadge level={level} />}</td>}
          <td className="tabular-nums">{secrets.toLocaleString('en-US')}</td>
          {withKeys && (
            <td className={`tabular-nums ${withLevel ? 'max-sm:hidden' : ''}`}>{keys?.toLocaleString('en-US')}</td>
          )}
          <td className="text-muted max-sm:hidden">
            <Time value={updatedAt} />
          </td>
        </tr>
      ))}
    </Table>
  );
}
