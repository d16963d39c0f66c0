'use client';

import { Plus } from 'lucide-react';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { IfMay, useDashboard } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { FormModal } from '@/components/ui/dialog';
import { TextField } from '@/components/ui/fields';
import { Folded } from '@/components/ui/folded';
import { Link } from '@/components/ui/link';
import { LinkedOpener } from '@/components/ui/linked-opener';
import { createClientAction } from '@/lib/doors/dashboard/actions/secrets';
import { LabelFields, readLabels } from './label-fields';

export function NewClient(): ReactNode {
  const createClient = useAction(createClientAction);
  const { viewer } = useDashboard();
  const router = useRouter();
  const label = (
    <>
      <Plus /> New client
    </>
  );
  return (
    <IfMay action="client.create">
      <LinkedOpener name="new" variant="primary" label={label}>
        {(close) => (
          <FormModal
            title="New client"
            submit="Create"
            onClose={close}
            action={(field) => createClient({ name: field('name').trim(), ...readLabels(field) })}
            onDone={({ name }) => router.push(`/clients/${name}`)}
          >
            <TextField
              name="name"
              label="Name"
              placeholder="billing-prod"
              hint="Letters, digits, dots, dashes and underscores. Programs use it in their requests."
            />
            <Folded
              title="Group it with other stages of the same application"
              open={!viewer.isAdmin || viewer.uses.includes('projects')}
            >
              <LabelFields hint={viewer.isAdmin ? 'Optional.' : 'Within what you manage.'} />
              <p className="text-muted">
                With a file for each stage, such as <code>.env.production</code>, you can{' '}
                <Link className="link" href="/import">
                  import them all at once
                </Link>
                .
              </p>
            </Folded>
          </FormModal>
        )}
      </LinkedOpener>
    </IfMay>
  );
}
