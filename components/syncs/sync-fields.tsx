import type { ReactNode } from 'react';
import { HiddenField, SelectField, TextField } from '@/components/ui/fields';
import type { Fields } from '@/components/ui/form';
import type { PlatformForm } from '@/lib/pure/platforms/platforms';

interface Props {
  platform: PlatformForm;
}

export function TargetFields({ platform, target }: Props & { target?: Record<string, string> }): ReactNode {
  return (
    <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
      {platform.fields.map(({ name, title, example, options, optional }) => {
        const shared = { name, label: optional ? `${title} (optional)` : title, defaultValue: target?.[name] };
        return options ? (
          <SelectField key={name} {...shared} options={options.map((option) => [option, option])} />
        ) : (
          <TextField key={name} {...shared} placeholder={example} className="font-mono" />
        );
      })}
    </div>
  );
}

export const readTarget = (field: Fields, { fields }: PlatformForm): Record<string, string> =>
  Object.fromEntries(
    fields.filter(({ name, optional }) => !optional || field(name).trim()).map(({ name }) => [name, field(name)]),
  );

export function TokenField({ platform: { rights, tokenRule = '' } }: Props): ReactNode {
  const hint = `${tokenRule} It needs only ${rights}. It is stored encrypted, and never shown again.`;
  return <HiddenField name="token" label="Token" hint={hint} />;
}

export function DeployHookField({ hint = '' }: { hint?: string }): ReactNode {
  return (
    <HiddenField
      name="deployHook"
      label="Deploy hook (optional)"
      hint={`Keyward calls it after each push, so that the new values take effect. ${hint}`}
    />
  );
}

export function NamesField({ names = ['*'], onInput }: { names?: string[]; onInput?: () => void }): ReactNode {
  return (
    <TextField
      name="names"
      label="Names"
      className="font-mono"
      defaultValue={names.join(', ')}
      onInput={onInput}
      hint="* stands for any text, and ! leaves names out: STRIPE_*, DATABASE_URL, !STRIPE_DEBUG"
    />
  );
}

export const readNames = (field: Fields): string[] =>
  field('names')
    .split(/[\s,;]+/)
    .filter(Boolean);
