import type { ReactNode } from 'react';
import { isKeywardError } from '@/lib/base/errors';
import type { Failure, Result } from '@/lib/base/result';

/** A form can explain a failure with more than its message. */
export type Refusal = Failure & { notice?: ReactNode };

export function refusal(message: string, field?: string): Failure {
  return { ok: false, code: 'invalid_input', message, field };
}

/** A call that got no answer may still have been carried out, so the message does not say that it failed. */
export async function settle<Data>(call: () => Result<Data> | Promise<Result<Data>>): Promise<Result<Data>> {
  try {
    return await call();
  } catch (error) {
    // Thrown by a reader of a field, before anything is sent.
    if (isKeywardError(error)) return refusal(error.message, error.field);
    return {
      ok: false,
      code: 'unavailable',
      message: 'The server did not answer. Check that it is running, then try again.',
    };
  }
}
