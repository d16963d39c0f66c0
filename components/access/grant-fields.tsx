import { useId, useState, type ReactNode } from 'react';
import type { z } from 'zod';
import { SelectField, TextField } from '@/components/ui/fields';
import type { Fields } from '@/components/ui/form';
import { Notice } from '@/components/ui/notice';
import { readWhen } from '@/components/ui/read-fields';
import { ExpiryField } from '@/components/ui/when-field';
import type { Result } from '@/lib/base/result';
import type { ScopeChoices } from '@/lib/operations/access/grant-choices';
import { covers as coversScope, coversNothing, type Labels, type Level } from '@/lib/pure/access';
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
  return {
    level: field(`${prefix}level`) as Level,
    ...Object.fromEntries(partsOf(field(`${prefix}covers`)).map((part) => [part, field(prefix + part).trim()])),
    expiresAt: readWhen(field, `${prefix}expiresAt`, 'end'),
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
  const namesOf = (part: Part): string[] =>
    part === 'client'
      ? (choices?.clients ?? [])
      : [...new Set(choices?.labels.flatMap((labels) => labels[part] ?? []))];
  const usual = client || (choices && namesOf('environment').length === 0) ? 'client' : 'environment';
  const [chosen = usual, setChosen] = useState<string>();
  const covers = kinds.some(([kind]) => kind === chosen) ? chosen : 'client';
  const lists = useId();
  const [typed, setTyped] = useState<Partial<Record<Part, string>>>({});
  const labelOf = (part: Part): string | null => (partsOf(covers).includes(part) && typed[part]) || null;
  const labels = { project: labelOf('project'), environment: labelOf('environment') };
  const isCovered = (inner: Labels): boolean =>
    coversScope({ ...labels, clientId: null }, { ...inner, clientId: null });
  const idle =
    (labels.project ?? labels.environment) && choices?.moreLabels === false && !choices.labels.some(isCovered);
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
            onChange={({ target }) => setTyped({ ...typed, [part]: target.value.trim().toLowerCase() })}
          />
          <datalist id={lists + part}>
            {namesOf(part).map((name) => (
              <option key={name} value={name} />
            ))}
          </datalist>
        </div>
      ))}
      {idle && (
        <div className="col-span-full">
          <Notice tone="warn">{coversNothing(labels)}</Notice>
        </div>
      )}
      <ExpiryField name={`${prefix}expiresAt`} />
    </div>
  );
}
