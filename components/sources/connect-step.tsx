'use client';

import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { HiddenField, SelectField, TextField } from '@/components/ui/fields';
import { Form } from '@/components/ui/form';
import { Card } from '@/components/ui/page';
import { sourceLink } from '@/lib/base/links';
import { createSourceAction } from '@/lib/doors/dashboard/actions/sources';

export function AdminUrlField({ isAws }: { isAws?: boolean }): ReactNode {
  const hint = isAws
    ? 'With a key of another IAM user, which may list, create, update and delete this user’s access keys, and see their last use.'
    : 'For an account that may change passwords. Also mysql:// and redis://. It uses verified TLS unless you add ?sslmode=disable.';
  return (
    <HiddenField
      name="adminUrl"
      label="Admin URL"
      placeholder={isAws ? 'aws-iam://KEY_ID:SECRET@iam.amazonaws.com' : 'postgresql://admin:password@db.internal/app'}
      hint={`${hint} It is stored encrypted, and never shown again.`}
    />
  );
}

function AwsFields(): ReactNode {
  return (
    <>
      <AdminUrlField isAws />
      <TextField name="users" label="IAM user" className="font-mono" hint="The one whose key your programs use." />
    </>
  );
}

function DatabaseFields({ client }: { client: string }): ReactNode {
  const stem = client.replace(/\W/g, '_').slice(0, 28);
  return (
    <>
      <AdminUrlField />
      <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
        <TextField
          name="users"
          label="First account"
          defaultValue={`${stem}_a`}
          className="font-mono"
          hint="Name new ones. The next step creates both."
        />
        <TextField
          name="second"
          label="Second account"
          defaultValue={`${stem}_b`}
          className="font-mono"
          hint="On MySQL, name@host means that host alone."
        />
      </div>
    </>
  );
}

const DEFAULTS = {
  database: ['database', 'DB_USER', 'DB_PASSWORD'],
  aws: ['aws', 'AWS_ACCESS_KEY_ID', 'AWS_SECRET_ACCESS_KEY'],
};

export function ConnectStep({ client }: { client: string }): ReactNode {
  const createSource = useAction(createSourceAction);
  const router = useRouter();
  const [isAws, setAws] = useState(false);
  const [usualName, userSecret, passwordSecret] = DEFAULTS[isAws ? 'aws' : 'database'];
  return (
    <Card title="What is to be rotated?" padded>
      <Form
        submit="Next"
        action={(field) =>
          createSource({
            client,
            name: field('name').trim(),
            adminUrl: field('adminUrl'),
            users: isAws ? [field('users')] : [field('users'), field('second')],
            usernameSecret: field('usernameSecret').trim(),
            passwordSecret: field('passwordSecret').trim(),
          })
        }
        onDone={({ name }) => router.push(sourceLink(client, name))}
      >
        <SelectField
          name="kind"
          label="Kind"
          options={[
            ['database', 'A database’s password'],
            ['aws', 'An AWS access key'],
          ]}
          onChange={({ target }) => setAws(target.value === 'aws')}
        />
        <TextField name="name" label="Name" defaultValue={usualName} />
        {isAws ? <AwsFields /> : <DatabaseFields client={client} />}
        <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
          <TextField
            name="usernameSecret"
            label={`Secret for the ${isAws ? 'key’s id' : 'user name'}`}
            defaultValue={userSecret}
            className="font-mono"
          />
          <TextField
            name="passwordSecret"
            label={`Secret for the ${isAws ? 'secret key' : 'password'}`}
            defaultValue={passwordSecret}
            className="font-mono"
          />
        </div>
        <p className="text-muted">
          Nothing is rotated until you confirm a dry run. From now on only Keyward writes these two secrets.{' '}
          {!isAws && (
            <>
              Use them in a template such as <code>DATABASE_URL</code>.
            </>
          )}
        </p>
      </Form>
    </Card>
  );
}
