import type { ReactNode } from 'react';
import { TextField, Ticks } from '@/components/ui/fields';
import type { Fields } from '@/components/ui/form';
import { readNumber } from '@/components/ui/read-fields';
import type { KeyUpstreamChoice } from '@/lib/pure/presets';
import type { KeyRecord } from '@/lib/pure/schemas/keys';

type Settings = Pick<KeyRecord, 'upstreams' | 'monthlyTokens'>;

interface Props {
  choices: KeyUpstreamChoice[];
  settings: Settings;
  /** Of a key that exists: the client that it is bound to. */
  client?: string | null;
  onTick?: (upstream: string, ticked: boolean) => void;
}

const PREFIX = 'upstream:';

/** The key may have been given an upstream that is newer than the page. */
function namesOf(choices: KeyUpstreamChoice[], { upstreams }: Pick<Settings, 'upstreams'>): string[] {
  return [...new Set([...choices.map(({ name }) => name), ...upstreams])];
}

/** Nothing until there is an upstream. */
export function GatewaySettings({ choices, settings, client, onTick }: Props): ReactNode {
  if (choices.length === 0) return null;
  const options = namesOf(choices, settings).map((name) => {
    const ticked = settings.upstreams.includes(name);
    const reads = choices.some((choice) => choice.name === name && choice.readableIn.includes(client ?? ''));
    const hint = reads ? `This key can read its credential in ${client}. Issue one with no client for it.` : undefined;
    return { name: PREFIX + name, label: name, ticked, hint, disabled: reads && !ticked };
  });
  return (
    <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
      <Ticks
        legend="Upstreams"
        options={options}
        onTick={(name, ticked) => onTick?.(name.slice(PREFIX.length), ticked)}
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

export function readGatewaySettings(
  field: Fields,
  choices: KeyUpstreamChoice[],
  shown = { upstreams: [] as string[] },
): Partial<Settings> {
  if (choices.length === 0) return {};
  return {
    upstreams: namesOf(choices, shown).filter((name) => field(PREFIX + name)),
    monthlyTokens: readNumber(field, 'monthlyTokens', { least: 0 }),
  };
}
