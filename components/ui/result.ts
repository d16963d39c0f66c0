import type { ErrorCode } from '@/lib/base/errors';

export interface Failure {
  ok: false;
  code: ErrorCode;
  message: string;
  /** The form field beside which the message belongs. */
  field?: string;
  choices?: string[];
}

export type Result<Data> = { ok: true; data: Data } | Failure;
export type Action<Input, Data = unknown> = (input: Input) => Promise<Result<Data>>;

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
