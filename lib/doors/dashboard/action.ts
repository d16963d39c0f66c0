import 'server-only';
import { refresh } from 'next/cache';
import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import type { Action, Result } from '@/lib/base/result';
import { parse } from '@/lib/pure/schemas/common';
import { describeCause, toKeywardError } from '@/lib/store/db/errors';
import type { UserCaller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { currentUser } from './session';
import { sharedStore } from './shared-store';

type Operation<Schema extends z.ZodType, Data> = (
  store: Store,
  user: UserCaller,
  input: z.output<Schema>,
) => Promise<Data>;

/** Errors are returned, because Next hides the message of one that is thrown and prints the whole of it. */
export async function attempt<Data>(work: () => Promise<Data>): Promise<Result<Data>> {
  try {
    return { ok: true, data: await work() };
  } catch (thrown) {
    const error = toKeywardError(thrown);
    const { code, message, field, choices, current, status } = error;
    if (status >= 500) sharedStore().log.error({ code, cause: describeCause(error) }, message);
    return { ok: false, code, message, field, choices, current };
  }
}

/** A server action: check the user, parse the input, call one operation. The operation checks the user's rights. */
export function action<Schema extends z.ZodType, Data>(
  schema: Schema,
  operation: Operation<Schema, Data>,
): Action<z.input<Schema>, Data> {
  return (input) =>
    attempt(async () => {
      const user = await currentUser();
      if (!user) throw new KeywardError('unauthenticated', 'Your session has ended. Sign in again.');
      return operation(sharedStore(), user, parse(schema, input));
    });
}

/** An action after which the page is drawn again. */
export function change<Schema extends z.ZodType, Data>(
  schema: Schema,
  operation: Operation<Schema, Data>,
): Action<z.input<Schema>, Data> {
  return action(schema, async (store, user, input) => {
    const data = await operation(store, user, input);
    refresh();
    return data;
  });
}
