import type { ReactNode } from 'react';
import type { BasisLabels } from '@/components/ui/basis';
import { TextField } from '@/components/ui/fields';
import type { Fields } from '@/components/ui/form';
import { readNumber, readWhen } from '@/components/ui/read-fields';
import { exactTimeOrNever, toLocalInput } from '@/components/ui/time';
import { ExpiryField } from '@/components/ui/when-field';
import type { KeyRecord } from '@/lib/pure/schemas/keys';

type Settings = Pick<KeyRecord, 'allowedModels' | 'rateLimitOverride' | 'expiresAt'>;

const DEFAULTS: Settings = { allowedModels: ['*'], rateLimitOverride: null, expiresAt: null };

/** Only what was edited, so that a field which cannot show a setting exactly does not change it. */
export function readSettings(field: Fields, before = DEFAULTS): Partial<Settings> {
  const models = field('allowedModels');
  const rateLimitOverride = readNumber(field, 'rateLimitOverride');
  const expiresAt = readWhen(field, 'expiresAt', 'end');
  return {
    ...(models !== before.allowedModels.join(', ') && {
      allowedModels: models.split(',').filter((pattern) => pattern.trim()),
    }),
    ...(rateLimitOverride !== before.rateLimitOverride && { rateLimitOverride }),
    ...(toLocalInput(expiresAt) !== toLocalInput(before.expiresAt) && { expiresAt }),
  };
}

export function KeySettings({
  settings = DEFAULTS,
  defaultRate,
}: {
  settings?: Settings;
  defaultRate: number;
}): ReactNode {
  return (
    <>
      <TextField
        name="allowedModels"
        label="Allowed models"
        defaultValue={settings.allowedModels.join(', ')}
        className="font-mono"
        hint="Separated by commas, such as gpt-4*, openai/*. A * alone allows all, and an empty list none."
      />
      <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
        <TextField
          name="rateLimitOverride"
          label="Requests a minute"
          inputMode="numeric"
          defaultValue={settings.rateLimitOverride ?? ''}
          placeholder={String(defaultRate)}
          hint="Empty means the default."
        />
        <ExpiryField name="expiresAt" value={settings.expiresAt} />
      </div>
    </>
  );
}

export const KEY_LABELS: BasisLabels<KeyRecord> = {
  label: 'Label',
  allowedModels: 'Allowed models',
  rateLimitOverride: 'Requests a minute',
  expiresAt: ['Expires', exactTimeOrNever],
  upstreams: 'Upstreams',
  monthlyTokens: 'Tokens a month',
};
