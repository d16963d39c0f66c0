import type { ReactNode } from 'react';
import { IfInUse } from '@/components/shell/features';
import { auditLink, Link } from '@/components/ui/link';
import { Badge } from '@/components/ui/notice';
import { PageHeader } from '@/components/ui/page';
import { plural } from '@/lib/base/text';
import type { ClientSummary } from '@/lib/operations/clients/summarize-clients';

const TAB =
  'text-muted hover:text-ink aria-[current]:border-accent aria-[current]:text-ink -mb-px border-b-2 border-transparent px-1 pb-2 font-medium';

export function ClientHeader({
  summary,
  tab,
  actions,
}: {
  summary: ClientSummary;
  tab: 'Secrets' | 'Changes' | 'Access' | 'Sources' | 'Syncs';
  actions?: ReactNode;
}): ReactNode {
  const { name, project, environment, includes, secrets, keys, level } = summary;
  const labels = [project, environment].filter(Boolean).join(' in ');
  const tabs = { Secrets: '', Changes: '/changes', ...(keys !== null && { Access: '/access' }) };
  const tabFor = ([label, path]: [string, string]): ReactNode => (
    <Link
      key={label}
      href={`/clients/${name}${path}`}
      aria-current={label === tab ? 'page' : undefined}
      className={TAB}
    >
      {label}
    </Link>
  );
  const integration = (label: string, feature: 'sources' | 'syncs'): ReactNode => {
    const link = tabFor([label, `/${feature}`]);
    return tab === label ? link : <IfInUse feature={feature}>{link}</IfInUse>;
  };
  return (
    <>
      <PageHeader
        title={name}
        parent={project ? [project, `/projects/${project}`] : ['Clients', '/clients']}
        actions={actions}
      >
        {summary.protected && (
          <>
            <Badge tone="accent">Protected</Badge>{' '}
          </>
        )}
        {labels && `${labels} · `}
        {plural(secrets, 'secret')} · {includes.length > 0 && `includes ${includes.join(', ')} · `}
        {keys === null ? (
          `You can ${level === 'list' ? 'see their names' : level}`
        ) : (
          <>
            <Link className="link" href={`/keys?client=${name}`}>
              {plural(keys, 'API key')}
            </Link>{' '}
            ·{' '}
            <Link className="link" href={auditLink({ target: `client:${name}` })}>
              History
            </Link>
          </>
        )}
      </PageHeader>
      <nav aria-label="Client" className="flex flex-wrap gap-2 border-b sm:gap-x-4">
        {Object.entries(tabs).map(tabFor)}
        {integration('Sources', 'sources')}
        {integration('Syncs', 'syncs')}
      </nav>
    </>
  );
}
