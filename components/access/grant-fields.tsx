import { useId, useState, type ReactNode } from 'react';
import type { z } from 'zod';
import { SelectField, TextField } from '@/components/ui/fields';
import type { Fields } from '@/components/ui/form';
import type { Result } from '@/lib/base/result';
import type { ScopeChoices } from '@/lib/operations/access/grant-choices';
import type { Level } from '@/lib/pure/access';
import type { grantTerms } from '@/lib/pure/schemas/access';

const LEVEL_NAMES: Record<Level, string> = {
  list: 'List: names, no values',
  read: 'Read values',
  write: 'Write and read',
  manage: 'Manage keys and access too',
};
const COVERS = {
  environment: 'An environment',
  project: 'A project',
  'project environment': 'A project in one environment',
  client: 'One client',
  every: 'Every client, now and later',
};
const PARTS = { project: 'Project', environment: 'Environment', client: 'Client' };
type Part = keyof typeof PARTS;

const partsOf = (covers: string): Part[] => covers.split(' ').filter((part): part is Part => part in PARTS);

/** A name that was left empty is sent as it is, and refused. Left out, it would widen the grant. */
export function readGrant(field: Fields, prefix = ''): z.input<typeof grantTerms> {
  const expiry = field(`${prefix}expiresAt`);
  return {
    level: field(`${prefix}level`) as Level,
    ...Object.fromEntries(partsOf(field(`${prefix}covers`)).map((part) => [part, field(prefix + part).trim()])),
    expiresAt: expiry ? new Date(expiry).toISOString() : null,
  };
}

interface Props {
  /** Tells the grants of one form apart. */
  prefix?: string;
  client?: string;
  forKey?: boolean;
  choices: Result<ScopeChoices> | undefined;
}

export function GrantFields({ prefix = '', client, forKey, choices: result }: Props): ReactNode {
  const choices = result?.ok ? result.data : undefined;
  const kinds = Object.entries(COVERS).filter(
    ([kind]) => kind === 'client' || (kind === 'every' ? choices?.everyClient : choices?.byLabels !== false),
  );
  const usual = client || choices?.environments.length === 0 ? 'client' : 'environment';
  const [chosen = usual, setChosen] = useState<string>();
  const covers = kinds.some(([kind]) => kind === chosen) ? chosen : 'client';
  const lists = useId();
  return (
    <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
      <SelectField
        name={`${prefix}level`}
        label="Level"
        defaultValue="read"
        options={Object.entries(LEVEL_NAMES).filter(([level]) => !forKey || level !== 'manage')}
      />
      <SelectField
        name={`${prefix}covers`}
        label="Covers"
        value={covers}
        onChange={(event) => setChosen(event.target.value)}
        options={kinds}
      />
      {partsOf(covers).map((part) => (
        <div key={part}>
          <TextField
            name={prefix + part}
            label={PARTS[part]}
            defaultValue={part === 'client' ? client : undefined}
            list={lists + part}
          />
          <datalist id={lists + part}>
            {choices?.[`${part}s`].map((name) => (
              <option key={name} value={name} />
            ))}
          </datalist>
        </div>
      ))}
      <TextField
        name={`${prefix}expiresAt`}
        label="Expires"
        type="datetime-local"
        max="9999-12-31T00:00"
        hint="Empty means never."
      />
    </div>
  );
}
