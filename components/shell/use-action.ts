import type { Action } from '@/lib/base/result';
import { useDashboard } from './dashboard-context';

/** A server action for a component to call. It deals with a session that has ended, or is too old for this action. */
export function useAction<Input, Data>(action: Action<Input, Data>): Action<Input, Data> {
  const { askWhoItIs, askToSignIn } = useDashboard();
  return async (input) => {
    let result = await action(input);
    if (!result.ok && result.code === 'unauthenticated' && (await askToSignIn())) result = await action(input);
    return !result.ok && result.code === 'reauthentication_required' && (await askWhoItIs()) ? action(input) : result;
  };
}
