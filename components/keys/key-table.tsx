'use client';

import { useState, type ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { Link } from '@/components/ui/link';
import { Table } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { plural } from '@/lib/base/text';
import type { KeyRecord } from '@/lib/pure/schemas/keys';
import { DebugSwitch } from './debug-switch';
import { KeyStatus } from './key-status';
import { RevokeKeys } from './revoke-keys';

const COLUMNS = {
  Label: '',
  Tier: 'w-18 max-md:hidden',
  Fingerprint: 'w-24 max-md:hidden',
  Status: 'w-20',
  Created: 'w-30 max-md:hidden',
  'Last used': 'w-30 max-xl:hidden',
  Debug: 'w-16 max-sm:hidden',
  Actions: 'w-24',
};

/** `manageable` has the ids of the keys that the viewer may change. */
export function KeyTable({ keys, manageable }: { keys: KeyRecord[]; manageable: string[] }): ReactNode {
  const [ticked, setTicked] = useState<string[]>([]);
  const [revoking, setRevoking] = useState<KeyRecord[]>();
  const revocable = keys.filter(({ id, status }) => manageable.includes(id) && status !== 'revoked');
  const selected = revocable.filter(({ id }) => ticked.includes(id));
  const toggle = (id: string): void =>
    setTicked(ticked.includes(id) ? ticked.filter((other) => other !== id) : [...ticked, id]);

  return (
    <>
      <Table label="API keys" columns={COLUMNS}>
        {keys.map((key) => (
          <tr key={key.id}>
            <td>
              <div className="flex items-center gap-3">
                {manageable.length > 0 && (
                  <input
                    type="checkbox"
                    aria-label={`Select ${key.label}`}
                    className="relative z-10"
                    disabled={!revocable.includes(key)}
                    checked={selected.includes(key)}
                    onChange={() => toggle(key.id)}
                  />
                )}
                <div className="min-w-0">
                  <Link href={`/keys/${key.id}`} title={key.label} className="row-link block truncate font-medium">
                    {key.label}
                  </Link>
                  <p className="text-muted truncate text-xs">{key.client}</p>
                </div>
              </div>
            </td>
            <td className="capitalize max-md:hidden">{key.tier}</td>
            <td className="text-muted max-md:hidden">
              <code className="relative">{key.fingerprint}</code>
            </td>
            <td>
              <KeyStatus status={key.status} />
            </td>
            <td className="text-muted max-md:hidden">
              <Time value={key.createdAt} />
            </td>
            <td className="text-muted max-xl:hidden">
              <Time value={key.lastUsedAt} />
            </td>
            <td className="pl-0 max-sm:hidden">
              <DebugSwitch apiKey={key} manageable={manageable.includes(key.id)} />
            </td>
            <td>
              {revocable.includes(key) && (
                <Button variant="quiet" aria-label={`Revoke ${key.label}`} onClick={() => setRevoking([key])}>
                  Revoke
                </Button>
              )}
            </td>
          </tr>
        ))}
      </Table>
      {selected.length > 0 && (
        <div className="bg-surface sticky bottom-0 z-20 flex flex-wrap justify-end gap-2 rounded-b-lg border-t px-4 py-2.5">
          <Button onClick={() => setTicked(revocable.map(({ id }) => id))}>Select the whole page</Button>
          <Button onClick={() => setTicked([])}>Select none</Button>
          <Button variant="risky" onClick={() => setRevoking(selected)}>
            Revoke {plural(selected.length, 'key')}
          </Button>
        </div>
      )}
      {revoking && <RevokeKeys keys={revoking} onClose={() => setRevoking(undefined)} />}
    </>
  );
}
