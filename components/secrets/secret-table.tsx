'use client';

import { Pencil } from 'lucide-react';
import type { ReactNode } from 'react';
import { Opener } from '@/components/ui/dialog';
import { Link } from '@/components/ui/link';
import { Table } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { useQuery } from '@/components/ui/use-query';
import type { SecretRecord } from '@/lib/pure/schemas/secrets';
import { Needs } from './client-rights';
import { SecretEditor } from './secret-editor';
import { SecretValue } from './secret-value';

export function SecretTable({ client, secrets }: { client: string; secrets: SecretRecord[] }): ReactNode {
  const query = useQuery();
  return (
    <Table
      label="Secrets"
      columns={{ Name: '', Value: 'w-2/5', Changed: 'w-52 max-md:hidden', Actions: 'w-14 max-sm:hidden' }}
    >
      {secrets.map((secret) => (
        <tr key={secret.name}>
          <td>
            <Link
              href={query.hrefWith({ secret: secret.name })}
              scroll={false}
              title={secret.name}
              className="row-link block truncate font-medium"
            >
              <code>{secret.name}</code>
            </Link>
            {secret.note && <p className="text-muted truncate text-xs">{secret.note}</p>}
          </td>
          <td>
            <SecretValue key={secret.version} client={client} {...secret} label={secret.name} />
          </td>
          <td className="text-muted truncate max-md:hidden">
            <Time value={secret.updatedAt} /> · version {secret.version}
          </td>
          <td className="max-sm:hidden">
            <Needs level="write">
              <Opener variant="quiet" aria-label={`Change ${secret.name}`} label={<Pencil />}>
                {(close) => <SecretEditor client={client} secret={secret} onClose={close} />}
              </Opener>
            </Needs>
          </td>
        </tr>
      ))}
    </Table>
  );
}
