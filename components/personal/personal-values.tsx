'use client';

import { Pencil, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { MaskedValue } from '@/components/secrets/masked-value';
import { useAction } from '@/components/shell/use-action';
import { FormDialog, Opener } from '@/components/ui/dialog';
import { Badge } from '@/components/ui/notice';
import { Card, Table } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { deletePersonalAction, personalPlaintextAction } from '@/lib/doors/dashboard/actions/personal';
import type { PersonalRecord } from '@/lib/pure/schemas/personal';
import { PersonalEditor } from './personal-editor';

function Row({ client, name, updatedAt, overrides, readable }: PersonalRecord & { client: string }): ReactNode {
  const readPlaintext = useAction(personalPlaintextAction);
  const deletePersonal = useAction(deletePersonalAction);
  const label = `your personal value of ${name}`;
  return (
    <tr>
      <td>
        <p className="truncate font-medium" title={name}>
          <code>{name}</code>
        </p>
        <p className="text-muted truncate text-xs">
          {overrides ? 'In the place of the shared value' : 'Only you have this name'}
        </p>
      </td>
      <td>
        {readable ? (
          <MaskedValue key={updatedAt} label={label} read={() => readPlaintext({ client, name })} />
        ) : (
          <Badge tone="bad">Does not decrypt</Badge>
        )}
      </td>
      <td className="text-muted truncate max-md:hidden">
        <Time value={updatedAt} />
      </td>
      <td>
        <div className="flex justify-end max-sm:flex-col">
          <Opener variant="quiet" aria-label={`Change ${label}`} label={<Pencil />}>
            {(close) => <PersonalEditor {...{ client, name }} onClose={close} />}
          </Opener>
          <FormDialog
            button={{ variant: 'quiet', 'aria-label': `Delete ${label}`, label: <Trash2 /> }}
            title={`Delete ${label}?`}
            description={`Your programs then get ${overrides ? 'the shared value' : 'no such variable'}. Yours cannot be brought back.`}
            submit="Delete"
            variant="danger"
            action={() => deletePersonal({ client, name })}
          />
        </div>
      </td>
    </tr>
  );
}

export function PersonalValues({ client, values }: { client: string; values: PersonalRecord[] }): ReactNode {
  return (
    <Card
      title="Your personal values"
      description="Your own command line gets these, also inside templates, and so does a key that you lend for reading."
      actions={<Opener label="Add one">{(close) => <PersonalEditor client={client} onClose={close} />}</Opener>}
    >
      <Table
        label="Your personal values"
        columns={{ Name: '', Value: 'w-2/5', Changed: 'w-42 max-md:hidden', Actions: 'w-14 sm:w-24' }}
      >
        {values.map((value) => (
          <Row key={value.name} client={client} {...value} />
        ))}
      </Table>
    </Card>
  );
}
