import { CircleAlert, Info } from 'lucide-react';
import type { ReactNode } from 'react';
import { ButtonLink } from '@/components/ui/button';
import { Card, Empty } from '@/components/ui/page';
import type { Concern } from '@/lib/store/kind';

export function Concerns({ concerns }: { concerns: Concern[] }): ReactNode {
  return (
    <Card title="Needs attention">
      {concerns.length === 0 && (
        <Empty title="Nothing needs attention">
          Keys are in order, a backup is recent, and the log has been reviewed.
        </Empty>
      )}
      <ul className="divide-y">
        {concerns.map(({ urgent, title, detail, action, link }) => (
          <li key={title + link} className="flex flex-wrap items-center gap-x-3 gap-y-2 px-4 py-3">
            {urgent ? (
              <CircleAlert role="img" aria-label="Urgent" className="text-bad size-4 shrink-0" />
            ) : (
              <Info className="text-muted size-4 shrink-0" />
            )}
            <div className="min-w-0 flex-1 basis-52">
              <p className="font-medium">{title}</p>
              <p className="text-muted">{detail}</p>
            </div>
            <ButtonLink href={link}>{action}</ButtonLink>
          </li>
        ))}
      </ul>
    </Card>
  );
}
