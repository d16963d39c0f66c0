import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import type { Totals } from '@/lib/operations/overview/get-totals';
import { LIMITS } from '@/lib/pure/schemas/limits';

export function Figures({ totals }: { totals: Totals }): ReactNode {
  const figures = [
    ['Clients', totals.clients, '/clients'],
    ['Secrets', totals.secrets, '/clients'],
    ['Active API keys', totals.activeKeys, '/keys?status=active'],
    ['Current data key', `v${totals.dataKeyVersion}`, '/keyring'],
  ] as const;
  return (
    <div className="grid grid-cols-2 gap-3 md:grid-cols-4">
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
