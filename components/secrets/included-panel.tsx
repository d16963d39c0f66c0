'use client';

import type { ReactNode } from 'react';
import { UsePersonal } from '@/components/personal/personal-editor';
import { ButtonLink } from '@/components/ui/button';
import { Modal } from '@/components/ui/dialog';
import { useQuery } from '@/components/ui/use-query';
import { secretLink } from '@/lib/base/links';
import type { SecretRecord } from '@/lib/pure/schemas/secrets';
import { IfEditable } from './client-rights';
import { SecretActions } from './secret-actions';
import { SecretValue } from './secret-value';

/** Its history is its home's, which the viewer may be unable to open. */
export function IncludedPanel({
  client,
  secret,
  opensHome,
}: {
  client: string;
  secret: SecretRecord;
  opensHome: boolean;
}): ReactNode {
  const query = useQuery();
  const { name, from = '' } = secret;
  if (!query.get('secret')) return null;
  return (
    <Modal
      side
      title={name}
      description={`${client} includes it from ${from}. A change there reaches every client that includes it.`}
      onClose={() => query.set({ secret: undefined })}
    >
      <div className="flex flex-wrap gap-2 empty:hidden">
        {opensHome && <ButtonLink href={secretLink(from, name)}>Open it there</ButtonLink>}
        <IfEditable client={client}>
          <SecretActions client={client} secret={secret} />
        </IfEditable>
        <UsePersonal {...{ client, name }} />
      </div>
      <SecretValue client={client} {...secret} label={name} />
    </Modal>
  );
}
