'use client';

import type { ReactNode } from 'react';
import { ButtonLink } from './button';
import { useQuery } from './use-query';

export function Pager({ nextCursor }: { nextCursor: string | null }): ReactNode {
  const query = useQuery();
  const later = query.get('cursor') !== '';
  if (!later && !nextCursor) return null;
  return (
    <nav aria-label="Pages" className="flex justify-end gap-2 border-t px-4 py-2.5">
      {later && <ButtonLink href={query.hrefWith({ cursor: undefined })}>First page</ButtonLink>}
      {nextCursor && <ButtonLink href={query.hrefWith({ cursor: nextCursor })}>Next page</ButtonLink>}
    </nav>
  );
}
