'use client';

import type { ReactNode } from 'react';
import { AdminOnly } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { ActionButton } from '@/components/ui/button';
import { Notice } from '@/components/ui/notice';
import { Card, Empty } from '@/components/ui/page';
import { toast } from '@/components/ui/toast';
import { HIDDEN_VALUES, shellWord } from '@/lib/base/text';
import { dismissLeakAction } from '@/lib/doors/dashboard/actions/values';
import type { Checklist as Values } from '@/lib/operations/checklists/leaks';
import { ChecklistLine, ConfirmRevoked } from './checklist-line';

export function DismissLeak({ actor, name }: { actor: string; name: string }): ReactNode {
  const dismissLeak = useAction(dismissLeakAction);
  return (
    <AdminOnly>
      <ActionButton
        variant="quiet"
        aria-label={`Dismiss the values to change after ${name}`}
        action={() => dismissLeak({ actor })}
        onDone={() => toast('Dismissed. The list stays on its own page.')}
      >
        Dismiss
      </ActionButton>
    </AdminOnly>
  );
}

const ADVICE = 'Replace each value, revoke the old one where it was issued, and confirm that here.';
const WORDS: Partial<Record<string, { leaked: string; held: string; none: string }>> = {
  key: {
    leaked: 'This key has leaked.',
    held: 'Given to it or written by it. Change these if the key leaks.',
    none: 'This key has had no sensitive value.',
  },
  trust: {
    leaked: '',
    held: 'Given to it or written by it. Change these if a job leaks them.',
    none: 'This trust has had no sensitive value.',
  },
  user: {
    leaked: 'They may have kept these.',
    held: 'Given to them or their keys, or written by them. Change these if they leave.',
    none: 'They have had no sensitive value.',
  },
  leak: { leaked: '', held: 'This leak is no longer on the overview.', none: 'None of these values is sensitive.' },
};

/** Only revoked values make an all-clear, and only for someone who sees every client. */
function Verdict({ values: { counts, hidden, leaked } }: { values: Values }): ReactNode {
  if (hidden !== 'no') return <Notice tone={hidden === 'yes' ? 'warn' : 'neutral'}>{HIDDEN_VALUES[hidden]}</Notice>;
  if (!leaked || counts.in_use > 0 || counts.replaced + counts.revoked === 0) return null;
  if (counts.replaced === 0)
    return <Notice tone="good">Nothing is left to change. Each value has been confirmed as revoked.</Notice>;
  return (
    <Notice tone="warn">
      None of these is in use here, but an old value works until it is revoked where it was issued.
    </Notice>
  );
}

/** Every value that a key, a trust, a user or a leak has had, by what has become of it. */
export function Checklist({ values, name }: { values: Values; name: string }): ReactNode {
  const { actor, items, nextCursor, leaked, hidden } = values;
  const words = WORDS[actor.split(':')[0] ?? ''];
  const replaced = items.filter(({ state }) => state === 'replaced');
  return (
    <Card
      title={leaked ? 'Values to change' : 'Values held'}
      description={items.length > 0 && (leaked ? `${words?.leaked} ${ADVICE}` : words?.held)}
      actions={
        <>
          {replaced.length > 1 && <ConfirmRevoked actor={actor} items={replaced} />}
          {leaked && items.some(({ state }) => state !== 'revoked') && <DismissLeak actor={actor} name={name} />}
        </>
      }
    >
      <div role="status" className="p-3 empty:hidden">
        <Verdict values={values} />
      </div>
      {items.length === 0 && hidden === 'no' && (
        <Empty title={leaked ? 'Nothing is left to change' : 'No value'}>{words?.none}</Empty>
      )}
      <ul className="divide-y">
        {items.map((item) => (
          <ChecklistLine
            key={`${item.state}/${item.client}/${item.name}/${item.version}`}
            {...{ actor, item, leaked }}
          />
        ))}
      </ul>
      {nextCursor && (
        <div className="border-t p-3">
          <Notice>
            These are the first {items.length}.{' '}
            <code className="wrap-anywhere">keyward checklist show {shellWord(actor)}</code> lists them all.
          </Notice>
        </div>
      )}
    </Card>
  );
}
