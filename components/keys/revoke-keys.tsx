import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { FormModal } from '@/components/ui/dialog';
import { Choice } from '@/components/ui/fields';
import type { Fields } from '@/components/ui/form';
import { Time } from '@/components/ui/time';
import { toast } from '@/components/ui/toast';
import type { Result } from '@/lib/base/result';
import { plural } from '@/lib/base/text';
import { revokeKeysAction } from '@/lib/doors/dashboard/actions/keys';
import type { KeyRecord } from '@/lib/pure/schemas/keys';

export function RevokeKeys({ keys, onClose }: { keys: KeyRecord[]; onClose: () => void }): ReactNode {
  const revokeKeys = useAction(revokeKeysAction);
  const router = useRouter();
  const [warned, setWarned] = useState(false);
  const what = keys.length === 1 ? keys[0]?.label : plural(keys.length, 'key');

  async function revoke(field: Fields): Promise<Result<unknown>> {
    const leaked = Boolean(field('leaked'));
    const result = await revokeKeys({ ids: keys.map(({ id }) => id), evenLastAdminKey: warned, leaked });
    if (result.ok && leaked) router.push(keys.length === 1 ? `/keys/${keys[0]?.id}` : '/');
    if (!result.ok && result.code === 'last_admin_key') setWarned(true);
    return result;
  }

  return (
    <FormModal
      title={`Revoke ${what}?`}
      description="Its next request is refused, on every server. This is permanent; the record stays."
      submit={warned ? 'Revoke the last admin key' : 'Revoke'}
      variant="danger"
      action={revoke}
      onClose={onClose}
      onDone={() => toast(`Revoked ${what}.`)}
    >
      <ul className="divide-y rounded-lg border">
        {keys.map(({ id, label, fingerprint, lastUsedAt }) => (
          <li key={id} className="px-3 py-2">
            <p className="truncate font-medium">{label}</p>
            <p className="text-muted">
              <code>{fingerprint}</code> · {lastUsedAt && 'Last used '}
              <Time value={lastUsedAt} otherwise="Never used" />
            </p>
          </li>
        ))}
      </ul>
      <Choice
        name="leaked"
        label={keys.length === 1 ? 'It has leaked' : 'They have leaked'}
        hint="You get a checklist of the values to change, which stays on the overview until it is done."
      />
    </FormModal>
  );
}
