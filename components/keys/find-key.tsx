'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { useDashboard } from '@/components/shell/dashboard-context';
import { FormModal } from '@/components/ui/dialog';
import { TextField } from '@/components/ui/fields';
import { LinkedOpener } from '@/components/ui/linked-opener';

export function FindKey(): ReactNode {
  const { identifyKeyAction } = useDashboard();
  const router = useRouter();
  return (
    <LinkedOpener name="find" label="Find a key">
      {(close) => (
        <FormModal
          title="Find a key"
          description="Paste a key that has turned up somewhere to open its record. It enters no URL and no log."
          submit="Find"
          onClose={close}
          action={(field) => identifyKeyAction({ key: field('key') })}
          onDone={({ id }) => router.push(`/keys/${id}`)}
        >
          <TextField name="key" label="API key" placeholder="sk-cap-…" className="font-mono" />
        </FormModal>
      )}
    </LinkedOpener>
  );
}
