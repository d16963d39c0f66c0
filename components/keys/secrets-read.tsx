import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import { Card, Empty, Table } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import type { SecretRead } from '@/lib/operations/audit/list-events';

export function SecretsRead({ reads }: { reads: SecretRead[] }): ReactNode {
  return (
    <Card
      title="Secrets that it has read"
      description="If this key has leaked, change these. Reads in archived events are not counted."
    >
      {reads.length === 0 ? (
        <Empty title="It has read no secret" />
      ) : (
        <Table label="Secrets read" columns={{ Secret: '', Reads: 'w-20', 'Last read': 'w-32 max-sm:hidden' }}>
          {reads.map(({ secret, reads: count, lastAt }) => (
            <tr key={secret}>
              <td>
                <Link
                  href={`/clients/${secret.replace('/', '?secret=')}`}
                  title={secret}
                  className="row-link block truncate"
                >
                  <code>{secret}</code>
                </Link>
              </td>
              <td className="tabular-nums">{count.toLocaleString('en-US')}</td>
              <td className="text-muted max-sm:hidden">
                <Time value={lastAt} />
              </td>
            </tr>
          ))}
        </Table>
      )}
    </Card>
  );
}
