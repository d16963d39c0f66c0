import type { ReactNode } from 'react';
import { DataKeyTable } from '@/components/keyring/data-key-table';
import { RotationTable } from '@/components/keyring/rotation-table';
import { ButtonLink } from '@/components/ui/button';
import { Card, Empty, PageHeader } from '@/components/ui/page';
import { Pager } from '@/components/ui/pager';
import { plural } from '@/lib/base/text';
import { readFilters, type PageProps } from '@/lib/doors/dashboard/page-input';
import { requireUser } from '@/lib/doors/dashboard/session';
import { getKeyring } from '@/lib/operations/rotation/get-keyring';
import { listRotations } from '@/lib/operations/rotation/list-rotations';
import { paging } from '@/lib/pure/schemas/common';

export const metadata = { title: 'Keyring' };

export default async function KeyringPage(props: PageProps): Promise<ReactNode> {
  const { store, user } = await requireUser('keyring.view');
  const { query } = await readFilters(paging, props);
  const [keyring, rotations] = await Promise.all([getKeyring(store, user), listRotations(store, user, query)]);
  const days = store.config.rotateEveryDays;
  const rotate = user.role === 'admin' && (
    <ButtonLink variant="primary" href="/keyring/rotate">
      Rotate
    </ButtonLink>
  );
  return (
    <>
      <PageHeader title="Keyring" actions={rotate}>
        The current data key encrypts new values. A retired one only decrypts.
        {days && ` Keyward rotates by itself every ${plural(days, 'day')}, after a clean dry run.`}
      </PageHeader>
      <Card title="Data keys">
        <DataKeyTable keyring={keyring} />
      </Card>
      <Card title="Rotations">
        {rotations.items.length > 0 ? (
          <RotationTable rotations={rotations.items} />
        ) : (
          <Empty title="No rotations yet">Each starts with a dry run that changes nothing, so it is safe to try.</Empty>
        )}
        <Pager nextCursor={rotations.nextCursor} />
      </Card>
    </>
  );
}
