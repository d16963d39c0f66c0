import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import { ReasonStep } from '@/components/rotation/reason-step';
import { Steps } from '@/components/rotation/steps';
import { Notice } from '@/components/ui/notice';
import { PageHeader } from '@/components/ui/page';
import { requireUser } from '@/lib/doors/dashboard/session';
import { listRotations } from '@/lib/operations/rotation/list-rotations';

export const metadata = { title: 'Rotate' };

export default async function RotatePage(): Promise<ReactNode> {
  const { store, user } = await requireUser('keyring.view');
  const underWay = (await listRotations(store, user, { limit: 20 })).items.find(({ finishedAt }) => !finishedAt);
  if (underWay) redirect(`/keyring/rotations/${underWay.id}`);
  const { dataDir, flags, masterKeyOrigin } = store.site;
  return (
    <>
      <PageHeader title="Rotate" parent={['Keyring', '/keyring']} />
      <Steps current="Why" />
      {user.role === 'admin' ? (
        <ReasonStep site={{ dataDir, flags, masterKeyOrigin }} />
      ) : (
        <Notice>Only an admin can rotate.</Notice>
      )}
    </>
  );
}
