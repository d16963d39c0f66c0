import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import { Card, Facts } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { plural } from '@/lib/base/text';
import type { KeyRecord } from '@/lib/pure/schemas/keys';
import { KeyStatus } from './key-status';

export function KeyFacts({ apiKey, rate }: { apiKey: KeyRecord; rate: number }): ReactNode {
  const { client, upstreams, allowedModels, revokedAt } = apiKey;
  return (
    <Card title="Settings" padded>
      <Facts
        facts={{
          Status: <KeyStatus status={apiKey.status} />,
          Fingerprint: <code>{apiKey.fingerprint}</code>,
          Tier: <span className="capitalize">{apiKey.tier}</span>,
          Client: client && (
            <Link href={`/clients/${client}`} className="link">
              {client}
            </Link>
          ),
          Upstreams: upstreams.length > 0 && <code>{upstreams.join(', ')}</code>,
          'Allowed models': allowedModels.length > 0 ? <code>{allowedModels.join(', ')}</code> : 'None',
          'Rate limit': `${plural(rate, 'request')} a minute${apiKey.rateLimitOverride ? '' : ', the default'}`,
          Created: <Time value={apiKey.createdAt} />,
          'Last used': <Time value={apiKey.lastUsedAt} />,
          [revokedAt ? 'Revoked' : 'Expires']: <Time value={revokedAt ?? apiKey.expiresAt} />,
        }}
      />
    </Card>
  );
}
