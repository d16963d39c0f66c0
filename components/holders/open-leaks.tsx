import { CircleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { ButtonLink } from '@/components/ui/button';
import { Card } from '@/components/ui/page';
import { plural } from '@/lib/base/text';
import type { OpenLeak } from '@/lib/operations/holders/leaks';
import { DismissLeak } from './checklist';

export function OpenLeaks({ leaks }: { leaks: OpenLeak[] }): ReactNode {
  if (leaks.length === 0) return null;
  return (
    <Card title="Values to change">
      <ul className="divide-y">
        {leaks.map(({ actor, name, link, values, capped }) => (
          <li key={actor} className="flex flex-wrap items-center gap-x-3 gap-y-2 px-4 py-3">
            <CircleAlert role="img" aria-label="Urgent" className="text-bad size-4 shrink-0" />
            <p className="min-w-0 flex-1 basis-52">
              {actor.startsWith('key:') ? 'The leaked key' : 'The disabled user'}{' '}
              <bdi className="font-medium">{name}</bdi> holds {capped && 'over '}
              {plural(values, 'current value')}.
            </p>
            <DismissLeak actor={actor} name={name} />
            <ButtonLink href={link}>Open the checklist</ButtonLink>
          </li>
        ))}
      </ul>
    </Card>
  );
}
