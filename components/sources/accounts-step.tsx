import { useState, type ReactNode } from 'react';
import { CodeBlock } from '@/components/ui/copy';
import { SelectField } from '@/components/ui/fields';
import { Card } from '@/components/ui/page';
import { parseAccount, setUpStatements } from '@/lib/pure/accounts';
import type { SourceRecord } from '@/lib/pure/schemas/sources';

const ADVICE = {
  postgresql:
    'Run this once as the admin, in that database. Both accounts act as one owner, so each can use what the other makes. Hand over existing tables with REASSIGN OWNED BY their present owner, and make that one a member of the new role.',
  mysql: 'Run this once as the admin. Both accounts get their rights from one role, so they cannot drift apart.',
  redis: 'Run this once as the admin, in redis-cli. Give both users the same rights.',
};

export function AccountsStep({ source, children }: { source: SourceRecord; children: ReactNode }): ReactNode {
  const [mariadb, setMariadb] = useState(false);
  const { kind, users, client } = source;
  if (!kind) return null;
  const accounts = users.map((user) => parseAccount(kind, user));
  const owner = `${client.replace(/\W/g, '_').slice(0, 26)}_owner`;
  const database = source.database || (kind === 'mysql' ? 'app' : 'postgres');
  return (
    <Card title="Create the two accounts" padded>
      <p>{ADVICE[kind]} Nothing else may use these accounts, since both get new passwords.</p>
      {kind === 'mysql' && (
        <SelectField
          name="server"
          label="Server"
          options={[
            ['mysql', 'MySQL'],
            ['mariadb', 'MariaDB'],
          ]}
          onChange={(event) => setMariadb(event.target.value === 'mariadb')}
        />
      )}
      <CodeBlock label="statements" text={setUpStatements(kind, { accounts, owner, database, mariadb }).join('\n')} />
      <div className="flex justify-end">{children}</div>
    </Card>
  );
}
