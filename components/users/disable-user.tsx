import { useState, type ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { useLoaded } from '@/components/shell/use-loaded';
import { Button } from '@/components/ui/button';
import { Modal } from '@/components/ui/dialog';
import { Choice } from '@/components/ui/fields';
import { Form } from '@/components/ui/form';
import { auditLink, Link } from '@/components/ui/link';
import { Notice } from '@/components/ui/notice';
import { refusal } from '@/components/ui/result';
import { Time } from '@/components/ui/time';
import { toast } from '@/components/ui/toast';
import type { Result } from '@/lib/base/result';
import { plural, someNames } from '@/lib/base/text';
import { leftBehindAction, updateUserAction } from '@/lib/doors/dashboard/actions/users';
import type { LeftBehind, UserRecord } from '@/lib/pure/schemas/users';

export function Invitations({ invitations }: Pick<LeftBehind, 'invitations'>): ReactNode {
  return (
    invitations.length > 0 && (
      <Notice tone="warn">The open invitations that came from them end: {someNames(invitations)}.</Notice>
    )
  );
}

function Keys({ keys, keyCount }: LeftBehind): ReactNode {
  if (keyCount === 0) return null;
  const count = plural(keyCount, 'API key');
  return (
    <>
      <p>
        They have had these keys: those that they issued or used for set-up, and all that were made with one of those.
      </p>
      <ul aria-label="Keys" tabIndex={0} className="max-h-56 divide-y overflow-y-auto rounded-lg border">
        {keys.map((key) => (
          <li key={key.id} className="px-3 py-2">
            {key.label}{' '}
            <span className="text-muted">
              · {key.tier} · last used <Time value={key.lastUsedAt} />
            </span>
          </li>
        ))}
        {keyCount > keys.length && (
          <li className="text-muted px-3 py-2">And {plural(keyCount - keys.length, 'other')}</li>
        )}
      </ul>
      <Choice
        type="radio"
        name="keys"
        value="revoke"
        label={`Revoke the ${count}`}
        hint="Programs that use one will be refused."
      />
      <Choice
        type="radio"
        name="keys"
        value="keep"
        label={`Keep the ${count}`}
        hint="They may still have each, and it goes on working for them too."
      />
    </>
  );
}

export function DisableUser({
  user: { id, name, email },
  onClose,
}: {
  user: UserRecord;
  onClose: () => void;
}): ReactNode {
  const updateUser = useAction(updateUserAction);
  const leftBehind = useAction(leftBehindAction);
  const loaded = useLoaded(leftBehindAction, { id });
  const [reloaded, setReloaded] = useState<Result<LeftBehind>>();
  const left = reloaded ?? loaded;

  async function disable({ keyCount, invitations }: LeftBehind, choice: string): Promise<Result<unknown>> {
    if (keyCount > 0 && !choice) return refusal('Choose whether their keys are revoked.');
    const revokeKeys = choice ? choice === 'revoke' : undefined;
    const result = await updateUser({ id, disabled: true, revokeKeys, basedOn: { keyCount, invitations } });
    if (result.ok || !result.current) return result;
    setReloaded(await leftBehind({ id }));
    return {
      ...result,
      message: 'Their keys or invitations have just changed, so nothing was done. The list above is now up to date.',
    };
  }

  return (
    <Modal
      title={`Disable ${name}?`}
      description="They are signed out from their next request, and you get a checklist of the values that they hold. You can enable them again, but any personal values of theirs are deleted for good."
      onClose={onClose}
    >
      {!left && <p className="text-muted">Looking for their keys and invitations…</p>}
      {left?.ok === false && <Notice tone="bad">{left.message}</Notice>}
      {left?.ok && (
        <Form
          submit="Disable"
          variant="danger"
          beside={<Button onClick={onClose}>Cancel</Button>}
          action={(field) => disable(left.data, field('keys'))}
          onDone={() => {
            onClose();
            toast(`Disabled ${name}.`);
          }}
        >
          <Keys {...left.data} />
          <Invitations {...left.data} />
          <p className="text-muted">
            Users who have joined through them stay, and so does all else that{' '}
            <Link className="link" href={auditLink({ actor: `user:${email}` })}>
              they have set up
            </Link>
            .
          </p>
        </Form>
      )}
    </Modal>
  );
}
