'use client';

import type { ReactNode } from 'react';
import { ReissueKey } from '@/components/keys/reissue-key';
import { RevokeKeys } from '@/components/keys/revoke-keys';
import { AdminOnly } from '@/components/shell/dashboard-context';
import { ButtonLink } from '@/components/ui/button';
import { Opener } from '@/components/ui/dialog';
import { Link } from '@/components/ui/link';
import { Card } from '@/components/ui/page';
import { DisableUser } from '@/components/users/disable-user';
import { ResetSignIn } from '@/components/users/user-actions';
import { trustLink, userLink } from '@/lib/base/links';
import { plural } from '@/lib/base/text';
import type { UpstreamChoice } from '@/lib/pure/presets';
import type { PauseReport } from '@/lib/pure/schemas/backups';

interface RowProps {
  href: string;
  name: string;
  about?: string;
  children?: ReactNode;
}

function Row({ href, name, about, children }: RowProps): ReactNode {
  return (
    <li className="flex flex-wrap items-center gap-2 px-4 py-2.5">
      <p className="min-w-0 flex-1 basis-52">
        <Link href={href} className="font-medium hover:underline">
          {name}
        </Link>{' '}
        <span className="text-muted">{about}</span>
      </p>
      <AdminOnly>{children}</AdminOnly>
    </li>
  );
}

function List({ title, all, children }: { title: string; all?: string | false; children: ReactNode[] }): ReactNode {
  return (
    <Card title={title} actions={all && <ButtonLink href={all}>See all</ButtonLink>}>
      {children.length > 0 && <ul className="divide-y">{children}</ul>}
    </Card>
  );
}

export function LiveAccess({ report, upstreams }: { report: PauseReport; upstreams: UpstreamChoice[] }): ReactNode {
  const { keys, keyCount, users, userCount, trusts } = report;
  return (
    <>
      <List title={plural(keyCount, 'live API key')} all={keyCount > keys.length && '/keys'}>
        {keys.map((key) => (
          <Row key={key.id} href={`/keys/${key.id}`} name={key.label} about={key.client ?? key.tier}>
            <ReissueKey apiKey={key} upstreams={upstreams} mayHaveLeaked />
            <Opener variant="risky" label="Revoke">
              {(close) => <RevokeKeys keys={[key]} onClose={close} />}
            </Opener>
          </Row>
        ))}
      </List>
      <List title={plural(userCount, 'live user')} all={userCount > users.length && '/users'}>
        {users.map((user) => (
          <Row key={user.id} href={userLink(user.id)} name={user.name} about={`${user.email}, ${user.role}`}>
            <ResetSignIn user={user} />
            <Opener variant="risky" label="Disable">
              {(close) => <DisableUser user={user} onClose={close} />}
            </Opener>
          </Row>
        ))}
      </List>
      {trusts.length > 0 && (
        <List title="Live trusts">
          {trusts.map(({ id, name }) => (
            <Row key={id} href={trustLink(id)} name={name} />
          ))}
        </List>
      )}
    </>
  );
}
