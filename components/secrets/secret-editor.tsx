import { useState, type ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { ActionButton, Button } from '@/components/ui/button';
import { FormModal } from '@/components/ui/dialog';
import { TextField } from '@/components/ui/fields';
import type { Fields } from '@/components/ui/form';
import { refusal } from '@/components/ui/result';
import { toast } from '@/components/ui/toast';
import type { Result } from '@/lib/base/result';
import { readPlaintextAction, writeSecretAction } from '@/lib/doors/dashboard/actions/secrets';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { WrittenSecret } from '@/lib/pure/schemas/secrets';
import { GENERATORS } from './random-value';
import { ValueField } from './value-field';
import { ValueFromFile } from './value-from-file';

/** Adds a secret, or with `secret` changes one. */
export function SecretEditor({
  client,
  secret,
  onClose,
}: {
  client: string;
  secret?: WrittenSecret;
  onClose: () => void;
}): ReactNode {
  const writeSecret = useAction(writeSecretAction);
  const readPlaintext = useAction(readPlaintextAction);
  const [value, setValue] = useState<string>();
  // As it was when the dialog opened, so that someone else's change since then is a conflict.
  const [expectedVersion] = useState(secret?.version ?? 0);

  function save(field: Fields): Result<WrittenSecret> | Promise<Result<WrittenSecret>> {
    if (secret && value === undefined)
      return refusal('Enter the new value, or load the current one to edit it.', 'value');
    if (new Blob([value ?? '']).size > LIMITS.valueBytes) return refusal('A value is limited to 256 KiB.', 'value');
    return writeSecret({
      client,
      name: secret?.name ?? field('name').trim(),
      value: value ?? '',
      expectedVersion,
      note: field('note') || undefined,
    });
  }

  return (
    <FormModal
      title={secret ? `Change ${secret.name}` : 'Add a secret'}
      description={secret && 'This adds a version. The earlier ones stay in its history.'}
      submit="Save"
      action={save}
      onClose={onClose}
      onDone={({ name, version }) => toast(`Saved ${name} as version ${version}.`)}
    >
      {!secret && <TextField name="name" label="Name" placeholder="DATABASE_URL" className="font-mono" />}
      <ValueField value={value ?? ''} onChange={setValue} />
      <div className="-mt-2 flex flex-wrap items-center justify-between gap-x-2 text-xs">
        <div role="group" aria-label="Generate" className="flex flex-wrap items-center">
          <span className="text-muted mr-1">Generate:</span>
          {Object.entries(GENERATORS).map(([kind, generate]) => (
            <Button key={kind} variant="quiet" onClick={() => setValue(generate())}>
              {kind}
            </Button>
          ))}
        </div>
        <ValueFromFile onRead={setValue} />
        {secret && (
          <ActionButton
            action={() => readPlaintext({ client, name: secret.name, version: expectedVersion })}
            onDone={(json) => setValue(JSON.parse(json) as string)}
          >
            Load the current value
          </ActionButton>
        )}
      </div>
      {!secret && (
        <TextField
          name="note"
          label="Note"
          hint="Optional. It is not encrypted as a value is, and all who see the name can read it."
        />
      )}
    </FormModal>
  );
}
