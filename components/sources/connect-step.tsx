'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { TextField } from '@/components/ui/fields';
import { Form } from '@/components/ui/form';
import { Card } from '@/components/ui/page';
import { sourceLink } from '@/lib/base/links';
import { createSourceAction } from '@/lib/doors/dashboard/actions/sources';

export function AdminUrlField(): ReactNode {
  return (
    <TextField
      name="adminUrl"
      label="Admin URL"
      // As a password field, a browser would offer to save it as the password for Keyward.
      className="font-mono [-webkit-text-security:disc] placeholder:[-webkit-text-security:none]"
      placeholder="postgresql://admin:password@db.internal/app"
      hint="For an account that may change passwords. Also mysql:// and redis://. Add ?sslmode=require for TLS. It is stored encrypted, and never shown again."
    />
  );
}

export function ConnectStep({ client }: { client: string }): ReactNode {
  const createSource = useAction(createSourceAction);
  const router = useRouter();
  const stem = client.replace(/\W/g, '_').slice(0, 28);
  return (
    <Card title="Which database?" padded>
      <Form
        submit="Next"
        action={(field) =>
          createSource({
            client,
            name: field('name').trim(),
            adminUrl: field('adminUrl'),
            users: [field('users'), field('second')],
            usernameSecret: field('usernameSecret').trim(),
            passwordSecret: field('passwordSecret').trim(),
          })
        }
        onDone={({ name }) => router.push(sourceLink(client, name))}
      >
        <TextField name="name" label="Name" defaultValue="database" />
        <AdminUrlField />
        <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
          <TextField
            name="users"
            label="First account"
            defaultValue={`${stem}_a`}
            className="font-mono"
            hint="Name new ones. The next step gives the statements that create both."
          />
          <TextField
            name="second"
            label="Second account"
            defaultValue={`${stem}_b`}
            className="font-mono"
            hint="On MySQL, name@host means that host alone."
          />
          <TextField
            name="usernameSecret"
            label="Secret for the user name"
            defaultValue="DB_USER"
            className="font-mono"
          />
          <TextField
            name="passwordSecret"
            label="Secret for the password"
            defaultValue="DB_PASSWORD"
            className="font-mono"
          />
        </div>
        <p className="text-muted">
          No password changes until you confirm a dry run. From now on only Keyward writes these two secrets. Use them
          in a template such as <code>DATABASE_URL</code>.
        </p>
      </Form>
    </Card>
  );
}
