import { Fragment, type ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import { Notice } from '@/components/ui/notice';
import { plural } from '@/lib/base/text';
import type { Includers } from '@/lib/operations/clients/list-includers';

const LISTED = 200;

/** `children` say what that means on this page. */
export function IncludedBy({ includers, children }: { includers: Includers; children: ReactNode }): ReactNode {
  const listed = includers.named.slice(0, LISTED);
  const others = includers.others + includers.named.length - listed.length;
  if (listed.length + others === 0) return null;
  return (
    <Notice tone="accent">
      Included by{' '}
      {listed.map(({ name, open }, at) => (
        <Fragment key={name}>
          {at > 0 && ', '}
          {open ? (
            <Link className="link" href={`/clients/${name}`}>
              {name}
            </Link>
          ) : (
            name
          )}
        </Fragment>
      ))}
      {others > 0 && `${listed.length > 0 ? ' and ' : ''}${plural(others, 'other client')}`}. {children}
    </Notice>
  );
}
