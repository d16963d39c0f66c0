import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { SECRET_NAME } from '@/lib/pure/schemas/limits';
import { maskInJobLog } from '../github-actions';
import { readAnswer, Refusal } from '../http';
import type { Call, Remote } from '../remote';
import type { Variables } from './start-program';

export interface Fetched {
  secrets: Variables;
  /** A copy on disk has none. */
  tag?: string;
}

/** With what the caller `has`, it asks only for something newer, and gives that very object back if there is none. */
export type Fetch = (call?: Call & { has?: Fetched }) => Promise<Fetched>;

/** The server cannot be reached, or answers 5xx. */
export function isOutage(error: unknown): error is KeywardError {
  return error instanceof Refusal ? error.answered >= 500 : isKeywardError(error, 'unavailable');
}

/** The key, its rights or the client are gone. */
export function isDenial(error: unknown): boolean {
  return error instanceof Refusal && [401, 403, 404].includes(error.answered);
}

function isSecrets(body: unknown): body is Variables {
  if (typeof body !== 'object' || body === null || Array.isArray(body)) return false;
  return Object.entries(body).every(([name, value]) => SECRET_NAME.test(name) && typeof value === 'string');
}

export function fetchFrom(remote: Remote, client: string): Fetch {
  return async ({ has, ...call } = {}) => {
    const answer = await remote.call('GET', ['clients', client, 'export'], { ...call, tag: has?.tag });
    if (has && answer.status === 304) return has;
    const secrets = readAnswer<unknown>(remote.url, answer);
    if (!isSecrets(secrets))
      throw new KeywardError('refused', 'The server’s answer is not a list of secrets. Check --url.');
    if (remote.masks) await maskInJobLog(Object.values(secrets));
    return { secrets, tag: answer.headers.etag };
  };
}
