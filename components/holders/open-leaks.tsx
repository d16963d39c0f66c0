import { CircleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { ButtonLink } from '@/components/ui/button';
import { Card } from '@/components/ui/page';
import { plural } from '@/lib/base/text';
import type { OpenLeak } from '@/lib/operations/checklists/leaks';
import { DismissLeak } from './checklist';

const KINDS: Partial<Record<string, string>> = {
  key: 'The leaked key',
  user: 'The disabled user',
  leak: 'The leak of',
};

function describe({ in_use: inUse, replaced }: OpenLeak['counts']): string {
  return [
    inUse > 0 && `${plural(inUse, 'value')} still in use`,
    replaced > 0 && `${plural(replaced, 'value')} replaced but not known to be revoked`,
  ]
    .filter(Boolean)
    .join(', and ');
}

export function OpenLeaks({ leaks }: { leaks: OpenLeak[] }): ReactNode {
  if (leaks.length === 0) return null;
  return (
    <Card title="Values to change">
      <ul className="divide-y">
        {leaks.map(({ actor, name, link, counts }) => (
          <li key={actor} className="flex flex-wrap items-center gap-x-3 gap-y-2 px-4 py-3">
            <CircleAlert role="img" aria-label="Urgent" className="text-bad size-4 shrink-0" />
            <p className="min-w-0 flex-1 basis-52">
              {KINDS[actor.split(':')[0] ?? '']} <bdi className="font-medium wrap-anywhere">{name}</bdi>:{' '}
              {describe(counts)}.
            </p>
            <DismissLeak actor={actor} name={name} />
            <ButtonLink href={link}>Open the checklist</ButtonLink>
          </li>
        ))}
      </ul>
    </Card>
  );
}
