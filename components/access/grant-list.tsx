import clsx from 'clsx';
import type { ReactNode } from 'react';
import { Time } from '@/components/ui/time';
import type { HeldAccess } from '@/lib/operations/access/list-grants';
import { describeScope } from '@/lib/pure/access';
import type { GrantSubject } from '@/lib/pure/schemas/access';
import { LevelBadge } from './level-badge';
import { RemoveGrant } from './remove-grant';

interface Props {
  access: HeldAccess;
  /** Whose they are. A user's may come through a group, and are then the group's to lose. */
  of: GrantSubject['kind'];
  removable?: boolean;
}

export function GrantList({ access: { grants, more }, of, removable }: Props): ReactNode {
  return (
    <ul aria-label="Grants" className="divide-y">
      {grants.map((grant) => {
        const isOwn = grant.subject.startsWith(`${of}:`);
        return (
          <li key={grant.id} className="flex items-center gap-3 px-4 py-2.5">
            <span className="w-16 shrink-0">
              <LevelBadge level={grant.level} />
            </span>
            <div className="min-w-0 flex-1">
              <p className={clsx('font-medium first-letter:uppercase', grant.expired && 'text-muted line-through')}>
                {describeScope(grant)}
              </p>
              <p className="text-muted text-xs">
                {isOwn ? `Given by ${grant.grantedBy}` : `Through the group ${grant.subjectName}`}
                {grant.expiresAt && (
                  <>
                    {' '}
                    · {grant.expired ? 'expired' : 'expires'} <Time value={grant.expiresAt} />
                  </>
                )}
              </p>
            </div>
            {removable && isOwn && <RemoveGrant grant={grant} />}
          </li>
        );
      })}
      {more && <li className="text-muted px-4 py-2.5">These are the first {grants.length}.</li>}
    </ul>
  );
}
