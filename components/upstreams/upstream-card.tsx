import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import { Notice } from '@/components/ui/notice';
import { Card, Facts } from '@/components/ui/page';
import { secretLink } from '@/lib/base/links';
import type { UpstreamRecord } from '@/lib/pure/schemas/upstreams';
import { UpstreamActions } from './upstream-actions';

/** With `clients`, the viewer may change it. */
export function UpstreamCard({ upstream, clients }: { upstream: UpstreamRecord; clients?: string[] }): ReactNode {
  const { name, baseUrl, client, secret, header, prefix, paths, problem } = upstream;
  return (
    <Card
      anchor={`upstream-${name}`}
      title={name}
      actions={clients && <UpstreamActions upstream={upstream} clients={clients} />}
      padded
    >
      {problem && <Notice tone="bad">Calls fail. {problem}</Notice>}
      {baseUrl && (
        <Facts
          facts={{
            'Base URL': <code className="break-all">{baseUrl}</code>,
            Credential: client && (
              <Link href={secretLink(client, secret)} className="link break-all">
                {client}/{secret}
              </Link>
            ),
            'Sent as': <code className="break-all">{`${header}: ${prefix}…`}</code>,
            Paths: paths.includes('*') ? (
              'Every path'
            ) : (
              <ul className="flex flex-wrap gap-1">
                {[...new Set(paths)].map((path) => (
                  <li key={path} className="bg-wash rounded px-1.5 font-mono text-xs leading-5 break-all">
                    {path}
                  </li>
                ))}
              </ul>
            ),
          }}
        />
      )}
    </Card>
  );
}
