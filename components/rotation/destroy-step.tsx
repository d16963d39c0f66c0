import type { ReactNode } from 'react';
import { DestroyDataKey } from '@/components/keyring/destroy-data-key';
import { ButtonLink } from '@/components/ui/button';
import { Card } from '@/components/ui/page';
import { plural } from '@/lib/base/text';
import type { KeyringRecord } from '@/lib/pure/schemas/rotation';

export function DestroyStep({
  dataKey: { version, state, envelopes },
}: {
  dataKey: KeyringRecord['versions'][number];
}): ReactNode {
  const destroyed = state === 'destroyed';
  const description = destroyed
    ? `Data key v${version} has been destroyed.`
    : envelopes > 0
      ? `Data key v${version} is still needed by ${plural(envelopes, 'envelope')}, so it cannot be destroyed.`
      : `Optional. Nothing needs v${version} any more, but keeping it lets you roll back.`;
  const actions = (
    <>
      {!destroyed && envelopes === 0 && <DestroyDataKey version={version} />}
      <ButtonLink variant="primary" href="/keyring">
        Finish
      </ButtonLink>
    </>
  );
  return <Card title="Destroy the old key" description={description} actions={actions} />;
}
