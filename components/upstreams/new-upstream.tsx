'use client';

import { Plus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { FormModal, Opener } from '@/components/ui/dialog';
import { SelectField, TextField } from '@/components/ui/fields';
import { toast } from '@/components/ui/toast';
import { createUpstreamAction } from '@/lib/doors/dashboard/actions/upstreams';
import { BY_HAND, PRESET_NAMES, PRESETS, type Preset } from '@/lib/pure/presets';
import { readRequest, readTarget, RequestFields, TargetFields } from './upstream-fields';

function UpstreamForm({ clients, onClose }: { clients: string[]; onClose: () => void }): ReactNode {
  const create = useAction(createUpstreamAction);
  const [preset, setPreset] = useState<Preset | undefined>('openai');
  const usual = preset && PRESETS[preset];
  return (
    <FormModal
      title="Add an upstream"
      description="No key can call it until you give it to one."
      submit="Add"
      action={(field) =>
        create({
          name: field('name').trim(),
          preset,
          ...readTarget(field),
          ...(!preset && readRequest(field, BY_HAND)),
        })
      }
      onDone={({ name }) => toast(`Added ${name}. Now issue a key for it.`)}
      onClose={onClose}
    >
      <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
        <SelectField
          name="preset"
          label="API"
          value={preset ?? ''}
          onChange={({ target }) => setPreset(PRESET_NAMES.find((name) => name === target.value))}
          options={[...PRESET_NAMES.map((name) => [name, PRESETS[name].title] as const), ['', 'Another HTTP API']]}
          hint={preset && 'Only the paths that run models.'}
        />
        <TextField
          key={preset}
          name="name"
          label="Name"
          className="font-mono"
          defaultValue={preset}
          hint="Programs call /gateway/NAME."
        />
      </div>
      <TargetFields
        key={`${preset} target`}
        clients={clients}
        settings={{ baseUrl: usual?.baseUrl, secret: usual?.variables.key }}
      />
      {!preset && <RequestFields settings={BY_HAND} />}
    </FormModal>
  );
}

export function NewUpstream({ clients }: { clients: string[] }): ReactNode {
  const label = (
    <>
      <Plus /> Add an upstream
    </>
  );
  return (
    <Opener variant="primary" label={label}>
      {(close) => <UpstreamForm clients={clients} onClose={close} />}
    </Opener>
  );
}
