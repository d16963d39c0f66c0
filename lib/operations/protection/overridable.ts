import { KeywardError } from '@/lib/base/errors';
import { about } from '@/lib/store/chain/event';
import { allow } from '@/lib/store/rights/allow';
import type { KnownCaller } from '@/lib/store/rights/caller';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import type { Store } from '@/lib/store/store';

interface Asked {
  client?: string;
  override?: string;
  propose?: boolean | string[];
}

/** The same operation, which also takes an admin's `override`. The reason goes with the caller to where changes pass. */
export function overridable<Input extends object, Result>(
  operation: (store: Store, caller: KnownCaller, input: Input) => Promise<Result>,
): (store: Store, caller: KnownCaller, input: Input & Asked) => Promise<Result> {
  return async (store, caller, input) => {
    const { client, override, propose } = input;
    if (override === undefined) return operation(store, caller, input);
    await allow(store, caller, 'client.override', client ? about.client(client) : {});
    if (propose) throw new KeywardError('invalid_input', 'Propose the change or override, but not both.');
    requireRecentSignIn(caller);
    return operation(store, { ...caller, override }, input);
  };
}
