import { useState, type ReactNode } from 'react';
import { useClientRights } from '@/components/secrets/client-rights';
import { ValueField } from '@/components/secrets/value-field';
import { useAction } from '@/components/shell/use-action';
import { FormModal, Opener } from '@/components/ui/dialog';
import { TextField } from '@/components/ui/fields';
import { refusal } from '@/components/ui/result';
import { toast } from '@/components/ui/toast';
import { setPersonalAction } from '@/lib/doors/dashboard/actions/personal';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { SecretRef } from '@/lib/pure/schemas/secrets';

/** With no name it asks for one. */
export function PersonalEditor({
  client,
  name,
  onClose,
}: {
  client: string;
  name?: string;
  onClose: () => void;
}): ReactNode {
  const setPersonal = useAction(setPersonalAction);
  const [value, setValue] = useState<string>();
  return (
    <FormModal
      title={name ? `Your personal value of ${name}` : 'Add a personal value'}
      description="Only you get it, wherever you have logged in with the command. It has no history, so saving replaces the one that you had."
      submit="Save"
      onClose={onClose}
      action={(field) => {
        if (value === undefined) return refusal('Enter the value.', 'value');
        if (new Blob([value]).size > LIMITS.valueBytes) return refusal('A value is limited to 256 KiB.', 'value');
        return setPersonal({ client, name: name ?? field('name').trim(), value });
      }}
      onDone={(written) => toast(`Saved your personal value of ${written.name}.`)}
    >
      {!name && <TextField name="name" label="Name" placeholder="DATABASE_HOST" className="font-mono" />}
      <ValueField value={value ?? ''} onChange={setValue} />
    </FormModal>
  );
}

/** For a secret's panel. */
export function UsePersonal({ client, name }: SecretRef): ReactNode {
  const { personal } = useClientRights();
  if (!personal) return null;
  return (
    <Opener label={personal.includes(name) ? 'Change my personal value' : 'Use a personal value'}>
      {(close) => <PersonalEditor {...{ client, name }} onClose={close} />}
    </Opener>
  );
}
