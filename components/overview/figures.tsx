import clsx from 'clsx';
import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import type { Totals } from '@/lib/operations/overview/get-totals';
import { LIMITS } from '@/lib/pure/schemas/limits';

export function Figures({ totals }: { totals: Pick<Totals, 'clients' | 'secrets'> | Totals }): ReactNode {
  const figures: [string, number | string, string][] = [
    ['Clients', totals.clients, '/clients'],
    ['Secrets', totals.secrets, '/clients'],
  ];
  if ('activeKeys' in totals)
    figures.push(
      ['Active API keys', totals.activeKeys, '/keys?status=active'],
      ['Current data key', `v${totals.dataKeyVersion}`, '/keyring'],
    );
  return (
    <div className={clsx('grid grid-cols-2 gap-3', figures.length > 2 && 'md:grid-cols-4')}>
      {figures.map(([label, figure, href]) => (
        <Link key={label} href={href} className="bg-surface hover:border-edge rounded-lg border px-4 py-3 shadow-xs">
          <span className="text-muted block">{label}</span>
          <span className="text-2xl font-semibold tracking-tight tabular-nums">
            {figure.toLocaleString('en-US')}
            {figure === LIMITS.counted && '+'}
          </span>
        </Link>
      ))}
    </div>
  );
}
