import { useState, type ReactNode } from 'react';
import { useDraft, useEditForm } from '@/components/changes/draft';
import { useAction } from '@/components/shell/use-action';
import { ActionButton, Button } from '@/components/ui/button';
import { FormModal } from '@/components/ui/dialog';
import { TextField, Ticks } from '@/components/ui/fields';
import type { Fields } from '@/components/ui/form';
import { refusal, type Refusal } from '@/components/ui/result';
import { toast } from '@/components/ui/toast';
import type { Result } from '@/lib/base/result';
import { plural, type Marks } from '@/lib/base/text';
import { readPlaintextAction, writeSecretAction } from '@/lib/doors/dashboard/actions/secrets';
import { LIMITS, SECRET_NAME, SECRET_NAME_RULE } from '@/lib/pure/schemas/limits';
import { useClientRights } from './client-rights';
import { GENERATORS } from './random-value';
import { currentIn, SecretConflict } from './secret-conflict';
import { useSecretNames } from './use-secret-names';
import { ValueField } from './value-field';
import { ValueFromFile } from './value-from-file';

/** With no version the client lacks it, and with `from` it includes it. */
export interface EditedSecret extends Marks {
  name: string;
  version?: number;
}

interface Props {
  client: string;
  secret?: EditedSecret;
  /** For adding a secret to several clients at once. */
  choices?: { name: string; label: string; ticked: boolean }[];
  onClose: () => void;
}

function headingFor(client: string, secret?: EditedSecret): { title: string; description?: string } {
  if (!secret) return { title: 'Add a secret' };
  const { name, version, from } = secret;
  if (from) return { title: `Override ${name}`, description: `${client} gets its own value. That of ${from} stays.` };
  if (!version) return { title: `Add ${name} to ${client}` };
  return {
    title: `Change ${name}`,
    description: `This adds a version in ${client}. The earlier ones stay in its history.`,
  };
}

/** Adds a secret, or with `secret` changes one. */
export function SecretEditor({ client, secret, choices, onClose }: Props): ReactNode {
  const writeSecret = useAction(writeSecretAction);
  const readPlaintext = useAction(readPlaintextAction);
  const reads = useClientRights().may('read');
  const draft = useDraft();
  const [ticked, setTicked] = useState(choices?.filter((one) => one.ticked).map(({ name }) => name) ?? [client]);
  const form = useEditForm(ticked);
  const edit = secret && draft.editOf(client, secret.name);
  const unsaved = edit?.do === 'set' ? edit : undefined;
  const content = edit?.do === 'rename' ? edit.content : unsaved;
  const [value, setValue] = useState(content?.value);
  const [template, setTemplate] = useState((content ?? secret)?.template ?? false);
  const names = useSecretNames(client, template)?.filter((name) => name !== secret?.name);
  // As it was when the edit began, so that someone else's change since then is a conflict.
  const [expectedVersion, setExpectedVersion] = useState(
    edit?.expectedVersion ?? (secret?.from ? 0 : (secret?.version ?? 0)),
  );

  async function send(
    written: Omit<Parameters<typeof writeSecret>[0], 'client'>,
    field: Fields,
  ): Promise<Result<unknown>> {
    const { name } = written;
    if (choices || draft.edits || Object.keys(form.read(field)).length > 0) {
      const saved = choices ? `Added ${name} to ${plural(ticked.length, 'environment')}.` : `Saved ${name}.`;
      return form.submit(
        ticked.map((one) => ({ do: 'set', client: one, ...written })),
        saved,
        field,
      );
    }
    const result = await writeSecret({ client, ...written });
    if (result.ok) toast(`Saved ${name} as version ${result.data.version}.`);
    return result;
  }

  async function save(field: Fields): Promise<Result<unknown> | Refusal> {
    const name = secret?.name ?? field('name').trim();
    if (!SECRET_NAME.test(name)) return refusal(SECRET_NAME_RULE, 'name');
    if (secret?.version && value === undefined)
      return refusal('Enter the new value, or load the current one to edit it.', 'value');
    if (new Blob([value ?? '']).size > LIMITS.valueBytes) return refusal('A value is limited to 256 KiB.', 'value');
    const written = { name, value: value ?? '', template, expectedVersion, note: field('note') || unsaved?.note };
    if (ticked.length === 0) return refusal('Choose at least one environment.');
    const result = await send(written, field);
    const current = secret && currentIn(result);
    if (result.ok || !current) return result;
    setExpectedVersion(current.version);
    return { ...result, notice: <SecretConflict {...current} /> };
  }

  return (
    <FormModal {...headingFor(client, secret)} submit={form.label('Save')} action={save} onClose={onClose}>
      {!secret && <TextField name="name" label="Name" placeholder="DATABASE_URL" className="font-mono" />}
      <ValueField value={value ?? ''} onChange={setValue} names={names} />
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
        <label className="text-muted flex h-8 cursor-pointer items-center gap-2">
          <input type="checkbox" checked={template} onChange={(event) => setTemplate(event.target.checked)} />
          Template: build it from other secrets
        </label>
        {secret?.version && reads && (
          <ActionButton
            action={() => readPlaintext({ client, name: secret.name, raw: true })}
            onDone={(current) => {
              setValue(JSON.parse(current.json) as string);
              setTemplate(current.template ?? false);
              setExpectedVersion(current.from ? 0 : current.version);
            }}
          >
            Load the current value
          </ActionButton>
        )}
      </div>
      {choices && (
        <Ticks
          legend="Environments"
          options={choices.map((one) => ({ ...one, name: `in/${one.name}` }))}
          onTick={(box, on) =>
            setTicked(
              choices.map(({ name }) => name).filter((name) => (box === `in/${name}` ? on : ticked.includes(name))),
            )
          }
        />
      )}
      {!secret && (
        <TextField
          name="note"
          label="Note"
          hint="Optional. It is not encrypted as a value is, and all who see the name can read it."
        />
      )}
      {form.fields}
    </FormModal>
  );
}
