'use client';

import type { ReactNode } from 'react';
import { AdminOnly } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { ActionButton } from '@/components/ui/button';
import { Link } from '@/components/ui/link';
import { Card } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { seeOverrideAction } from '@/lib/doors/dashboard/actions/proposals';
import type { OverrideRecord } from '@/lib/pure/schemas/proposals';

export function OverrideList({ overrides }: { overrides: OverrideRecord[] }): ReactNode {
  const see = useAction(seeOverrideAction);
  return (
    <Card
      title="Overrides"
      description="Done to a protected client without approval. Each stays until another admin has seen it."
    >
      <ul className="divide-y">
        {overrides.map(({ id, client, did, reason, createdBy, createdAt, own }) => (
          <li key={id} className="flex flex-wrap items-center gap-x-3 gap-y-2 px-4 py-3">
            <div className="min-w-0 flex-1 basis-52 wrap-anywhere">
              <p className="font-medium">
                <bdi>{createdBy}</bdi> {did} in{' '}
                <Link className="link" href={`/clients/${client}/changes`}>
                  {client}
                </Link>
              </p>
              <p className="text-muted">
                {reason !== null && `“${reason}” · `}
                <Time value={createdAt} />
              </p>
            </div>
            <AdminOnly>
              {own ? (
                <span className="text-muted">Waits for another admin</span>
              ) : (
                <ActionButton action={() => see({ id })}>I have seen it</ActionButton>
              )}
            </AdminOnly>
          </li>
        ))}
      </ul>
    </Card>
  );
}
