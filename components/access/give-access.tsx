'use client';

import { useState, type ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { useLoaded } from '@/components/shell/use-loaded';
import { FormModal, Opener } from '@/components/ui/dialog';
import { SelectField } from '@/components/ui/fields';
import { refusal } from '@/components/ui/result';
import { toast } from '@/components/ui/toast';
import { createGrantAction, scopeChoicesAction, subjectChoicesAction } from '@/lib/doors/dashboard/actions/access';
import { describeScope } from '@/lib/pure/access';
import { GrantFields, readGrant } from './grant-fields';

/** The page knows either who gets the access or on which client. */
type Props =
  { subject: string; name: string; client?: undefined } | { client: string; subject?: undefined; name?: undefined };

function ChooseSubject({ onChange }: { onChange: (subject: string) => void }): ReactNode {
  const choices = useLoaded(subjectChoicesAction, undefined);
  return (
    <SelectField
      name="subject"
      label="Who"
      hint={choices && !choices.ok ? choices.message : 'A group, a user, a trust or an API key.'}
      onChange={(event) => onChange(event.target.value)}
      options={[['', choices ? 'Choose…' : 'Loading…'], ...(choices?.ok ? choices.data : [])]}
    />
  );
}

function GrantForm({ subject: given, name, client, onClose }: Props & { onClose: () => void }): ReactNode {
  const createGrant = useAction(createGrantAction);
  const choices = useLoaded(scopeChoicesAction, undefined);
  const [subject, setSubject] = useState(given ?? '');
  return (
    <FormModal
      title={name ? `Give ${name} access` : 'Give access'}
      description="It holds from their next request."
      submit="Give access"
      onClose={onClose}
      action={(field) =>
        subject ? createGrant({ subject, ...readGrant(field) }) : refusal('Choose who gets it.', 'subject')
      }
      onDone={(grant) =>
        toast(
          `Gave ${grant.subjectName} ${grant.level} on ${describeScope(grant)}. ${grant.warning ?? ''}`,
          grant.warning ? 'bad' : 'good',
        )
      }
    >
      {!given && <ChooseSubject onChange={setSubject} />}
      <GrantFields client={client} forKey={/^(key|trust):/.test(subject)} choices={choices} />
    </FormModal>
  );
}

export function GiveAccess(props: Props): ReactNode {
  return (
    <Opener variant={props.client ? 'primary' : 'plain'} label="Give access">
      {(close) => <GrantForm {...props} onClose={close} />}
    </Opener>
  );
}
