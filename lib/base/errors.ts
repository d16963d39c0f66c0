const STATUS = {
  invalid_input: 400,
  unauthenticated: 401,
  wrong_credentials: 401,
  code_required: 401,
  reauthentication_required: 401,
  invalid_key: 401,
  key_revoked: 401,
  key_expired: 401,
  forbidden: 403,
  forged: 403,
  model_not_allowed: 403,
  model_required: 403,
  not_found: 404,
  conflict: 409,
  version_conflict: 409,
  approval_required: 409,
  last_admin_key: 409,
  paused: 409,
  still_held: 409,
  still_valid: 409,
  too_large: 413,
  no_websocket: 426,
  rate_limited: 429,
  budget_spent: 429,
  does_not_decrypt: 500,
  unknown_key_version: 500,
  malformed: 500,
  passphrase_required: 500,
  refused: 500,
  usage: 500,
  internal: 500,
  upstream_failed: 502,
  upstream_unusable: 502,
  unavailable: 503,
} as const;

export type ErrorCode = keyof typeof STATUS;

/** In any letter case, since a client's name is put in lower case and a key has only capitals. */
export function withoutApiKeys(text: string): string {
  return text.replace(/sk-cap-[A-Z2-7]{8,}/gi, 'sk-cap-…');
}

/** The one error type. Its message is safe to show and names the next step; its cause is for the log alone. */
export class KeywardError extends Error {
  override readonly name = 'KeywardError';
  readonly code: ErrorCode;
  readonly status: (typeof STATUS)[ErrorCode];
  /** The form field beside which the message belongs. */
  readonly field: string | undefined;
  /** What the caller can choose from, if the request must be made again with a choice. */
  readonly choices: string[] | undefined;
  /** For a form that was based on something that has changed since: what that is now. It holds no value. */
  readonly current: object | undefined;

  constructor(
    code: ErrorCode,
    message: string,
    options: { field?: string; choices?: string[]; current?: object; cause?: unknown } = {},
  ) {
    // A message may repeat a name, and a caller may have put a key in its place.
    super(withoutApiKeys(message), { cause: options.cause });
    this.code = code;
    this.status = STATUS[code];
    this.field = options.field;
    this.choices = options.choices;
    this.current = options.current;
  }
}

/** By name, not `instanceof`: Next's bundle has its own copy of the class. */
export function isKeywardError(error: unknown, code?: ErrorCode): error is KeywardError {
  return error instanceof Error && error.name === 'KeywardError' && (!code || codeOf(error) === code);
}

/** The code of any error that has one, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

/** For work whose failure means only that there is nothing to find. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
