import { ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { INTEGRATIONS } from '@/components/shell/integrations';
import { Link } from '@/components/ui/link';
import { Badge } from '@/components/ui/notice';
import { Card, PageHeader } from '@/components/ui/page';
import { requireUser } from '@/lib/doors/dashboard/session';
import { listFeaturesInUse } from '@/lib/operations/overview/features-in-use';

export const metadata = { title: 'Integrations' };

export default async function IntegrationsPage(): Promise<ReactNode> {
  const { store, user } = await requireUser('server.view');
  const used: string[] = await listFeaturesInUse(store, user);
  return (
    <>
      <PageHeader title="Integrations">
        Ways to connect Keyward to other systems. You need none of them to store secrets.
      </PageHeader>
      <Card>
        <ul aria-label="Integrations" className="divide-y">
          {Object.entries(INTEGRATIONS).map(([kind, { href, label, wish, how }]) => (
            <li key={kind} className="hover:bg-wash/60 relative flex items-center gap-3 px-4 py-3.5">
              <div className="min-w-0 flex-1">
                <Link href={href} className="row-link font-semibold">
                  {label}
                </Link>
                <p>{wish}.</p>
                <p className="text-muted">{how}</p>
              </div>
              {used.includes(kind) && <Badge tone="accent">In use</Badge>}
              <ChevronRight className="text-muted size-4 shrink-0" />
            </li>
          ))}
        </ul>
      </Card>
    </>
  );
}
