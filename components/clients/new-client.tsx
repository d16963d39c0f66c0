'use client';

import { Plus } from 'lucide-react';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { AdminOnly } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { FormModal } from '@/components/ui/dialog';
import { TextField } from '@/components/ui/fields';
import { LinkedOpener } from '@/components/ui/linked-opener';
import { createClientAction } from '@/lib/doors/dashboard/actions/secrets';

export function NewClient(): ReactNode {
  const createClient = useAction(createClientAction);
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
            action={(field) => createClient({ name: field('name').trim() })}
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
