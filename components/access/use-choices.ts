import { useEffect, useEffectEvent, useState } from 'react';
import { useAction } from '@/components/shell/use-action';
import { settle } from '@/components/ui/result';
import type { Action, Result } from '@/lib/base/result';

/** What a dialog offers, fetched when it opens, so that no page carries it. */
export function useChoices<Choices>(action: Action<undefined, Choices>): Result<Choices> | undefined {
  const fetchChoices = useAction(action);
  const [result, setResult] = useState<Result<Choices>>();
  const load = useEffectEvent(() => void settle(() => fetchChoices(undefined)).then(setResult));
  useEffect(() => load(), []);
  return result;
}
