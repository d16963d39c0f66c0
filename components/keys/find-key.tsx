'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { FormModal } from '@/components/ui/dialog';
import { TextField } from '@/components/ui/fields';
import { LinkedOpener } from '@/components/ui/linked-opener';
import { identifyKeyAction } from '@/lib/doors/dashboard/actions/keys';

export function FindKey(): ReactNode {
  const identifyKey = useAction(identifyKeyAction);
  const router = useRouter();
  return (
    <LinkedOpener name="find" label="Find a key">
      {(close) => (
        <FormModal
          title="Find a key"
          description="Paste a key that has turned up somewhere to open its record. It enters no URL and no log."
          submit="Find"
          onClose={close}
          action={(field) => identifyKey({ key: field('key') })}
          onDone={({ id }) => router.push(`/keys/${id}`)}
        >
          <TextField name="key" label="API key" placeholder="sk-cap-…" className="font-mono" />
        </FormModal>
      )}
    </LinkedOpener>
  );
}
