import type { ReactNode } from 'react';
import { AreaField, SelectField, TextField } from '@/components/ui/fields';
import type { Fields } from '@/components/ui/form';
import type { UpstreamRecord } from '@/lib/pure/schemas/upstreams';

type Request = Pick<UpstreamRecord, 'header' | 'prefix' | 'paths'>;

export function TargetFields({
  clients,
  settings: { baseUrl, client, secret },
}: {
  clients: string[];
  settings: Partial<UpstreamRecord>;
}): ReactNode {
  return (
    <>
      <TextField name="baseUrl" label="Base URL" className="font-mono" defaultValue={baseUrl} placeholder="https://" />
      <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
        <SelectField
          name="client"
          label="Client"
          defaultValue={client ?? undefined}
          options={clients.map((name) => [name, name])}
        />
        <TextField
          name="secret"
          label="Secret"
          className="font-mono"
          defaultValue={secret}
          hint="The one that holds the credential."
        />
      </div>
    </>
  );
}

export function readTarget(field: Fields): Record<'baseUrl' | 'client' | 'secret', string> {
  return { baseUrl: field('baseUrl'), client: field('client'), secret: field('secret').trim() };
}

export function RequestFields({ settings: { header, prefix, paths } }: { settings: Request }): ReactNode {
  return (
    <>
      <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
        <TextField name="header" label="Header" className="font-mono" defaultValue={header} />
        <TextField
          name="prefix"
          label="Prefix"
          className="font-mono"
          defaultValue={prefix}
          hint="Stands before the credential."
        />
      </div>
      <AreaField
        name="paths"
        label="Paths"
        rows={4}
        defaultValue={paths.join('\n')}
        hint="One on each line, under the base URL, such as GET /items/*. A * alone allows all."
      />
    </>
  );
}

/** Nobody sees the space after "Bearer", so a word that was typed gets one. */
export function readRequest(field: Fields, before: Request): Request {
  const prefix = field('prefix');
  return {
    header: field('header'),
    prefix: prefix !== before.prefix && /[a-z]$/i.test(prefix) ? `${prefix} ` : prefix,
    paths: field('paths')
      .split(/[\r\n]+/)
      .filter((path) => path.trim()),
  };
}
