'use client';

import type { ReactNode } from 'react';
import { AccessSection } from '@/components/access/access-section';
import { EventSentence } from '@/components/audit/event-sentence';
import { Checklist } from '@/components/holders/checklist';
import { AdminOnly, useDashboard } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { CodeBlock } from '@/components/ui/copy';
import { FormDialog, Modal } from '@/components/ui/dialog';
import { auditLink, Link } from '@/components/ui/link';
import { Card, Facts } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { toast } from '@/components/ui/toast';
import { useQuery } from '@/components/ui/use-query';
import { plural, shellWord } from '@/lib/base/text';
import { deleteTrustAction } from '@/lib/doors/dashboard/actions/trusts';
import type { HeldAccess } from '@/lib/operations/access/list-grants';
import type { Checklist as Values } from '@/lib/operations/checklists/leaks';
import type { AuditRecord } from '@/lib/pure/schemas/audit';
import type { TrustRecord } from '@/lib/pure/schemas/trusts';
import { EditTrust } from './edit-trust';
import { describeLifetime } from './trust-fields';
import { claimLines } from './trust-table';

interface Props {
  trust: TrustRecord & { keys: number };
  access: HeldAccess;
  /** The latest, refused ones too. */
  logins: AuditRecord[];
  values: Values;
  origin: string;
}

function Logins({ logins, subject }: { logins: AuditRecord[]; subject: string }): ReactNode {
  const all = (
    <Link className="link" href={auditLink({ target: subject })}>
      All events
    </Link>
  );
  return (
    <Card
      title="Latest logins"
      description={logins.length === 0 && 'None yet. A refusal shows here with its reason.'}
      actions={all}
    >
      {logins.length > 0 && (
        <ul className="divide-y">
          {logins.map((event) => (
            <li key={event.seq} className="text-muted px-4 py-2">
              <EventSentence event={event} />
              <p className="text-xs">
                <Time value={event.at} /> · {event.ip}
              </p>
            </li>
          ))}
        </ul>
      )}
    </Card>
  );
}

function InTheJob({
  trust: { name, audience },
  access,
  origin,
}: Pick<Props, 'trust' | 'access' | 'origin'>): ReactNode {
  const client = access.grants.find((grant) => grant.client)?.client ?? 'CLIENT';
  const flags = ['--url', origin, '--trust', name, ...(audience === origin ? [] : ['--audience', audience])];
  return (
    <Card
      title="In the job"
      description="GitHub Actions needs the permission id-token: write. Elsewhere, set KEYWARD_ID_TOKEN or add --jwt-file."
      padded
    >
      <CodeBlock label="command" text={`keyward run ${client} ${flags.map(shellWord).join(' ')} -- ./deploy.sh`} />
    </Card>
  );
}

export function TrustPanel({ trust, access, logins, values, origin }: Props): ReactNode {
  const { viewer } = useDashboard();
  const deleteTrust = useAction(deleteTrustAction);
  const query = useQuery();
  const { id, name, ttlSeconds, keys } = trust;
  const subject = `trust:${id}`;
  const close = (): void => query.set({ trust: undefined });
  if (!query.get('trust')) return null;
  return (
    <Modal side title={name} description={`A trust, with ${plural(keys, 'key')} in force`} onClose={close}>
      <Facts
        facts={{
          Issuer: <code>{trust.issuer}</code>,
          Audience: <code>{trust.audience}</code>,
          Claims: claimLines(trust.claims).map((line) => (
            <code key={line} className="block">
              {line}
            </code>
          )),
          'Its keys': { discovery: 'By discovery', url: <code>{trust.jwksUrl}</code>, jwks: 'Pasted' }[trust.keysFrom],
          'A key lasts': describeLifetime(ttlSeconds),
        }}
      />
      <AccessSection
        subject={subject}
        name={name}
        access={access}
        otherwise="None yet, so its keys open nothing."
        editable={viewer.isAdmin}
      />
      {logins.length === 0 && <InTheJob {...{ trust, access, origin }} />}
      <Logins logins={logins} subject={subject} />
      {values.items.length > 0 && <Checklist values={values} name={name} />}
      <AdminOnly>
        <div className="flex flex-wrap gap-2 border-t pt-4">
          {trust.readable && <EditTrust trust={trust} />}
          <FormDialog
            button={{ label: 'Delete', variant: 'risky' }}
            title={`Delete ${name}?`}
            description={`Its jobs can no longer log in. It loses its ${plural(access.grants.length, 'grant')}, and its ${plural(keys, 'key')} in force will end at once.`}
            submit="Delete"
            variant="danger"
            action={() => deleteTrust({ id })}
            onDone={() => {
              close();
              toast(`Deleted ${name}.`);
            }}
          />
        </div>
      </AdminOnly>
    </Modal>
  );
}
