'use client';

import type { ReactNode } from 'react';
import { AccessSection } from '@/components/access/access-section';
import { Checklist } from '@/components/holders/checklist';
import { AdminOnly, useDashboard } from '@/components/shell/dashboard-context';
import { Modal } from '@/components/ui/dialog';
import { auditLink, Link } from '@/components/ui/link';
import { Facts } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { useQuery } from '@/components/ui/use-query';
import { groupLink } from '@/lib/base/links';
import { describeStatus, plural } from '@/lib/base/text';
import type { HeldAccess } from '@/lib/operations/access/list-grants';
import type { Checklist as Values } from '@/lib/operations/checklists/leaks';
import type { Role, UserRecord } from '@/lib/pure/schemas/users';
import { UserActions } from './user-actions';

interface Props {
  user: UserRecord;
  /** How many active keys they have issued. */
  keys: number;
  groups: string[];
  access: HeldAccess;
  values: Values;
}

const WITHOUT_GRANTS: Record<Role, string> = {
  admin: 'An admin may do everything.',
  auditor: 'An auditor sees the names in every client, and no value.',
  member: 'None yet, so they see no client.',
};

export function UserPanel({ user, keys, groups, access, values }: Props): ReactNode {
  const { viewer } = useDashboard();
  const query = useQuery();
  if (!query.get('user')) return null;
  return (
    <Modal side title={user.name} description={user.email} onClose={() => query.set({ user: undefined })}>
      {values.leaked && <Checklist values={values} name={user.name} />}
      <Facts
        facts={{
          Role: <span className="capitalize">{user.role}</span>,
          Status: <p className="first-letter:uppercase">{describeStatus(user)}</p>,
          Groups:
            groups.length > 0 &&
            groups.map((name, index) => (
              <span key={name}>
                {index > 0 && ', '}
                <Link className="link" scroll={false} href={groupLink(name)}>
                  {name}
                </Link>
              </span>
            )),
          'Second factor': user.secondFactor ? 'On' : 'Off',
          'Last sign-in': <Time value={user.lastSignInAt} />,
          Issued: plural(keys, 'active API key'),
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
      <AccessSection
        subject={`user:${user.email}`}
        name={user.name}
        access={access}
        otherwise={WITHOUT_GRANTS[user.role]}
        editable={viewer.isAdmin && (user.role !== 'admin' || access.grants.length > 0)}
      />
      <AdminOnly>
        <UserActions {...{ user, groups, access }} />
      </AdminOnly>
      {!values.leaked && (values.items.length > 0 || values.hidden === 'yes') && (
        <Checklist values={values} name={user.name} />
      )}
    </Modal>
  );
}
