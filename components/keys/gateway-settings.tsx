import type { ReactNode } from 'react';
import { TextField, Ticks } from '@/components/ui/fields';
import type { Fields } from '@/components/ui/form';
import type { UpstreamChoice } from '@/lib/pure/presets';
import type { KeyRecord } from '@/lib/pure/schemas/keys';

type Settings = Pick<KeyRecord, 'upstreams' | 'monthlyTokens'>;

/** Nothing until there is an upstream. */
export function GatewaySettings({ choices, settings }: { choices: UpstreamChoice[]; settings: Settings }): ReactNode {
  if (choices.length === 0) return null;
  return (
    <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
      <Ticks
        legend="Upstreams"
        options={choices.map(({ name }) => ({
          name: `upstream:${name}`,
          label: name,
          ticked: settings.upstreams.includes(name),
        }))}
      />
      <TextField
        name="monthlyTokens"
        label="Tokens a month"
        inputMode="numeric"
        defaultValue={settings.monthlyTokens ?? ''}
        hint="Input and output together. Empty means no limit."
      />
    </div>
  );
}

export function readGatewaySettings(field: Fields, choices: UpstreamChoice[]): Partial<Settings> {
  if (choices.length === 0) return {};
  const budget = field('monthlyTokens').trim();
  // "1.000" is a thousand to some and one to others, so it is refused.
  const tokens = /^(\d+|\d{1,3}([, _]\d{3})+)$/.test(budget) ? Number(budget.replace(/\D/g, '')) : NaN;
  return {
    upstreams: choices.map(({ name }) => name).filter((name) => field(`upstream:${name}`)),
    monthlyTokens: budget ? tokens : null,
  };
}
