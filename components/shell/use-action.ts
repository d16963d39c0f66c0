import type { Action } from '@/lib/base/result';
import { useDashboard } from './dashboard-context';

/** A server action for a component to call. It deals with a session that has ended, or is too old for this action. */
export function useAction<Input, Data>(action: Action<Input, Data>): Action<Input, Data> {
  const { askWhoItIs } = useDashboard();
  return async (input) => {
    const result = await action(input);
    if (result.ok) return result;
    if (result.code === 'unauthenticated')
      location.assign(`/sign-in?${new URLSearchParams({ expired: '1', next: location.pathname + location.search })}`);
    return result.code === 'reauthentication_required' && (await askWhoItIs()) ? action(input) : result;
  };
}
