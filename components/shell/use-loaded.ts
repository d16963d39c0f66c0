import { useEffect, useEffectEvent, useState } from 'react';
import { settle } from '@/components/ui/result';
import type { Action, Result } from '@/lib/base/result';
import { useAction } from './use-action';

/** What a dialog needs, fetched once when it opens, so that no page carries it. */
export function useLoaded<Input, Data>(action: Action<Input, Data>, input: Input): Result<Data> | undefined {
  const fetchData = useAction(action);
  const [result, setResult] = useState<Result<Data>>();
  const load = useEffectEvent(() => void settle(() => fetchData(input)).then(setResult));
  useEffect(() => load(), []);
  return result;
}
