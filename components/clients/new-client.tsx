'use client';

import { Plus } from 'lucide-react';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { AdminOnly, useDashboard } from '@/components/shell/dashboard-context';
import { FormModal } from '@/components/ui/dialog';
import { TextField } from '@/components/ui/fields';
import { LinkedOpener } from '@/components/ui/linked-opener';

export function NewClient(): ReactNode {
  const { createClientAction } = useDashboard();
  const router = useRouter();
  const label = (
    <>
      <Plus /> New client
    </>
  );
  return (
    <AdminOnly>
      <LinkedOpener name="new" variant="primary" label={label}>
        {(close) => (
          <FormModal
            title="New client"
            submit="Create"
            onClose={close}
            action={(field) => createClientAction({ name: field('name').trim() })}
            onDone={({ name }) => router.push(`/clients/${name}`)}
          >
            <TextField
              name="name"
              label="Name"
              placeholder="billing-prod"
              hint="Letters, digits, dots, dashes and underscores. Programs use it in their requests."
            />
          </FormModal>
        )}
      </LinkedOpener>
    </AdminOnly>
  );
}
