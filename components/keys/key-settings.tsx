import type { ReactNode } from 'react';
import { TextField } from '@/components/ui/fields';
import type { Fields } from '@/components/ui/form';
import { toLocalInput } from '@/components/ui/time';
import type { KeyRecord } from '@/lib/pure/schemas/keys';

type Settings = Pick<KeyRecord, 'allowedModels' | 'rateLimitOverride' | 'expiresAt'>;

const DEFAULTS: Settings = { allowedModels: ['*'], rateLimitOverride: null, expiresAt: null };

function asText({ allowedModels, rateLimitOverride, expiresAt }: Settings): Record<keyof Settings, string> {
  return {
    allowedModels: allowedModels.join(', '),
    rateLimitOverride: String(rateLimitOverride ?? ''),
    expiresAt: toLocalInput(expiresAt),
  };
}

/** Only what was edited, so that a field which cannot show a setting exactly does not change it. */
export function readSettings(field: Fields, before = DEFAULTS): Partial<Settings> {
  const edited = (name: keyof Settings): boolean => field(name) !== asText(before)[name];
  const [rate, expiry] = [field('rateLimitOverride').trim(), field('expiresAt')];
  return {
    ...(edited('allowedModels') && {
      allowedModels: field('allowedModels')
        .split(',')
        .filter((pattern) => pattern.trim()),
    }),
    ...(edited('rateLimitOverride') && { rateLimitOverride: rate ? Number(rate) : null }),
    ...(edited('expiresAt') && { expiresAt: expiry ? new Date(expiry).toISOString() : null }),
  };
}

export function KeySettings({
  settings = DEFAULTS,
  defaultRate,
}: {
  settings?: Settings;
  defaultRate: number;
}): ReactNode {
  const text = asText(settings);
  return (
    <>
      <TextField
        name="allowedModels"
        label="Allowed models"
        defaultValue={text.allowedModels}
        className="font-mono"
        hint="Separated by commas, such as gpt-4*, openai/*. A * alone allows all, and an empty list none."
      />
      <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
        <TextField
          name="rateLimitOverride"
          label="Requests a minute"
          inputMode="numeric"
          defaultValue={text.rateLimitOverride}
          placeholder={String(defaultRate)}
          hint="Empty means the default."
        />
        <TextField
          name="expiresAt"
          label="Expires"
          type="datetime-local"
          max="9999-12-31T00:00"
          defaultValue={text.expiresAt}
          hint="Empty means never."
        />
      </div>
    </>
  );
}
