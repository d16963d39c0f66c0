'use client';

import type { ReactNode } from 'react';
import { AdminOnly } from '@/components/shell/dashboard-context';
import { Modal } from '@/components/ui/dialog';
import { auditLink, Link } from '@/components/ui/link';
import { Facts } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { useQuery } from '@/components/ui/use-query';
import { plural } from '@/lib/base/text';
import type { KeyRecord } from '@/lib/pure/schemas/keys';
import type { UserRecord } from '@/lib/pure/schemas/users';
import { UserActions } from './user-actions';

export function UserPanel({ user, keys }: { user: UserRecord; keys: KeyRecord[] }): ReactNode {
  const query = useQuery();
  if (!query.get('user')) return null;
  return (
    <Modal side title={user.name} description={user.email} onClose={() => query.set({ user: undefined })}>
      <Facts
        facts={{
          Role: <span className="capitalize">{user.role}</span>,
          Status: <span className="capitalize">{user.status}</span>,
          'Second factor': user.secondFactor ? 'On' : 'Off',
          'Last sign-in': <Time value={user.lastSignInAt} />,
          Issued: plural(keys.length, 'active API key'),
          History: (
            <>
              <Link className="link" href={auditLink({ actor: `user:${user.email}` })}>
                What they did
              </Link>{' '}
              ·{' '}
              <Link className="link" href={auditLink({ target: `user:${user.email}` })}>
                Their account
              </Link>
            </>
          ),
        }}
      />
      <AdminOnly>
        <UserActions user={user} keys={keys} />
      </AdminOnly>
    </Modal>
  );
}
