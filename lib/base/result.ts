import type { ErrorCode } from './errors';

export interface Failure {
  ok: false;
  code: ErrorCode;
  message: string;
  /** The form field beside which the message belongs. */
  field?: string;
  choices?: string[];
  /** What the form was based on, as it is now. */
  current?: object;
}

/** What a server action answers. */
export type Result<Data> = { ok: true; data: Data } | Failure;
export type Action<Input, Data = unknown> = (input: Input) => Promise<Result<Data>>;
