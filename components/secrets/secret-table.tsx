'use client';

import { Pencil } from 'lucide-react';
import type { ReactNode } from 'react';
import { useDraft } from '@/components/changes/draft';
import { EditBadge } from '@/components/changes/edit-badge';
import { Opener } from '@/components/ui/dialog';
import { Link } from '@/components/ui/link';
import { Table } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { useQuery } from '@/components/ui/use-query';
import type { SecretRecord } from '@/lib/pure/schemas/secrets';
import { IfEditable, useClientRights } from './client-rights';
import { DueBadge } from './due-badge';
import { editVerbFor } from './secret-actions';
import { SecretEditor, type EditedSecret } from './secret-editor';
import { SecretMarks } from './secret-marks';
import { SecretValue } from './secret-value';

function EditCell({ client, secret }: { client: string; secret: EditedSecret }): ReactNode {
  return (
    <td className="max-sm:hidden">
      {!secret.source && (
        <IfEditable client={client}>
          <Opener variant="quiet" aria-label={`${editVerbFor(secret)} ${secret.name}`} label={<Pencil />}>
            {(close) => <SecretEditor client={client} secret={secret} onClose={close} />}
          </Opener>
        </IfEditable>
      )}
    </td>
  );
}

export function SecretTable({ client, secrets }: { client: string; secrets: SecretRecord[] }): ReactNode {
  const query = useQuery();
  const { personal } = useClientRights();
  const { edits = [], editOf } = useDraft();
  const added = edits.filter(
    ({ name, expectedVersion }) => !expectedVersion && !secrets.some((one) => one.name === name),
  );
  return (
    <Table
      label="Secrets"
      columns={{ Name: '', Value: 'w-2/5', Changed: 'w-52 max-md:hidden', Actions: 'w-14 max-sm:hidden' }}
    >
      {added.map((edit) => (
        <tr key={edit.name}>
          <td className="truncate font-medium">
            <code>{edit.name}</code>
          </td>
          <td>
            <EditBadge edit={edit} />
          </td>
          <td className="max-md:hidden" />
          <EditCell client={client} secret={{ name: edit.name }} />
        </tr>
      ))}
      {secrets.map((secret) => {
        const edit = editOf(client, secret.name);
        return (
          <tr key={secret.name}>
            <td>
              <div className="flex items-center gap-2">
                <Link
                  href={query.hrefWith({ secret: secret.name })}
                  scroll={false}
                  title={secret.name}
                  className="row-link block truncate font-medium"
                >
                  <code>{secret.name}</code>
                </Link>
                <DueBadge due={secret.due} />
              </div>
              <SecretMarks secret={{ ...secret, personal: personal?.includes(secret.name) }} />
            </td>
            <td>
              {edit ? (
                <EditBadge edit={edit} />
              ) : (
                <SecretValue key={secret.from} client={client} {...secret} label={secret.name} />
              )}
            </td>
            <td className="text-muted truncate max-md:hidden">
              <Time value={secret.updatedAt} /> · version {secret.version}
            </td>
            <EditCell client={client} secret={secret} />
          </tr>
        );
      })}
    </Table>
  );
}
