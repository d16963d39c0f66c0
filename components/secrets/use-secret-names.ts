import { useEffect, useEffectEvent, useState } from 'react';
import { useDraft } from '@/components/changes/draft';
import { useAction } from '@/components/shell/use-action';
import { settle } from '@/components/ui/result';
import { secretNamesAction } from '@/lib/doors/dashboard/actions/secrets';

/** The names that a client will have once the unsaved edits are saved. They are fetched only when they are `wanted`. */
export function useSecretNames(client: string, wanted: boolean): string[] | undefined {
  const secretNames = useAction(secretNamesAction);
  const [stored, setStored] = useState<string[]>([]);
  const load = useEffectEvent(() =>
    settle(() => secretNames({ client })).then((result) => result.ok && setStored(result.data)),
  );
  useEffect(() => void (wanted && load()), [wanted]);

  const names = new Set(stored);
  for (const edit of useDraft().edits?.filter((one) => one.client === client) ?? []) {
    names.delete(edit.name);
    if (edit.do !== 'delete') names.add(edit.do === 'rename' ? edit.to : edit.name);
  }
  return wanted ? [...names] : undefined;
}
