import type { Failure, Result } from '@/lib/base/result';

export function refusal(message: string, field?: string): Failure {
  return { ok: false, code: 'invalid_input', message, field };
}

/** A call that got no answer may still have been carried out, so the message does not say that it failed. */
export async function settle<Data>(call: () => Result<Data> | Promise<Result<Data>>): Promise<Result<Data>> {
  try {
    return await call();
  } catch {
    return {
      ok: false,
      code: 'unavailable',
      message: 'The server did not answer. Check that it is running, then try again.',
    };
  }
}
