import { LayoutGrid, ShieldCheck } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import { LevelBadge } from '@/components/access/level-badge';
import { Link } from '@/components/ui/link';
import { Table } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import type { ClientSummary } from '@/lib/operations/clients/summarize-clients';

/** It has a cell for each column, because one that spans them would bring back those that a phone hides. */
function ProjectRow({ project, columns }: { project: string | null; columns: Record<string, string> }): ReactNode {
  const [, ...others] = Object.entries(columns);
  return (
    <tr className="bg-canvas *:h-9!">
      <td>
        {project ? (
          <Link href={`/projects/${project}`} className="row-link flex items-center gap-2 font-semibold">
            <LayoutGrid className="text-accent size-4 shrink-0" />
            <span className="truncate">{project}</span>
            <span className="text-muted shrink-0 text-xs font-normal max-sm:sr-only">side by side</span>
          </Link>
        ) : (
          <span className="text-muted font-semibold">In no project</span>
        )}
      </td>
      {others.map(([name, className]) => (
        <td key={name} className={className} />
      ))}
    </tr>
  );
}

/** The clients come project by project. A column that would say nothing is left out: no environments, or keys not to be seen. */
export function ClientTable({ clients, withLevel }: { clients: ClientSummary[]; withLevel: boolean }): ReactNode {
  const withLabels = clients.some(({ environment }) => environment);
  const withKeys = clients.some(({ keys }) => keys !== null);
  const columns = {
    Name: '',
    ...(withLabels && { Environment: 'w-32 max-md:hidden' }),
    ...(withLevel && { 'Your access': 'w-28' }),
    Secrets: 'w-20 sm:w-24',
    ...(withKeys && { 'API keys': `w-20 sm:w-24 ${withLevel ? 'max-sm:hidden' : ''}` }),
    Changed: 'w-36 max-sm:hidden',
  };
  return (
    <Table label="Clients" columns={columns}>
      {clients.map(({ name, project, environment, level, secrets, keys, updatedAt, ...client }, at) => (
        <Fragment key={name}>
          {project !== (clients[at - 1]?.project ?? null) && <ProjectRow {...{ project, columns }} />}
          <tr>
            <td>
              <div className="flex items-center gap-2">
                <Link href={`/clients/${name}`} title={name} className="row-link block truncate font-medium">
                  {name}
                </Link>
                {client.protected && (
                  <ShieldCheck role="img" aria-label="Protected" className="text-accent size-4 shrink-0" />
                )}
              </div>
            </td>
            {withLabels && <td className="text-muted truncate max-md:hidden">{environment}</td>}
            {withLevel && <td>{level && <LevelBadge level={level} />}</td>}
            <td className="tabular-nums">{secrets.toLocaleString('en-US')}</td>
            {withKeys && (
              <td className={`tabular-nums ${withLevel ? 'max-sm:hidden' : ''}`}>{keys?.toLocaleString('en-US')}</td>
            )}
            <td className="text-muted max-sm:hidden">
              <Time value={updatedAt} />
            </td>
          </tr>
        </Fragment>
      ))}
    </Table>
  );
}
