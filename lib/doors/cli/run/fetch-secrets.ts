import { setTimeout as sleep } from 'node:timers/promises';
import { isKeywardError, type KeywardError } from '@/lib/base/errors';
import { SECOND } from '@/lib/base/time';
import { askForSettings, maskSecrets } from '@/lib/doors/cli/mask-secrets';
import { SECRET_NAME } from '@/lib/pure/schemas/limits';
import { type Answer, notKeyward, readAnswer, Refusal, retryAfter } from '../http';
import { tell } from '../output';
import type { Call, Remote } from '../remote';
import type { Variables } from './start-program';

/** A little more than the minute for which a key's requests are counted. */
const SECONDS_OF_RETRYING = 70;

export interface Fetched {
  secrets: Variables;
  /** The ETag. A proxy may have dropped it, or the revision. */
  tag?: string;
  revision?: number;
  /** The names that need no mask. */
  settings?: string[];
  /** For people: the names that have the caller's personal value. */
  personal?: string;
  /** No copy of them is to be kept. */
  fleeting?: boolean;
  /** The stored key that fetched them. A copy on disk has none. */
  key?: string;
}

/** With what the caller `has`, it asks only for something newer, and gives that very object back if there is none. */
export type Fetch = (call?: Call & { has?: Fetched }) => Promise<Fetched>;

/** Keyward tells the rate limit to every key that it has let in. */
const passedTheGate = ({ headers }: Answer): boolean =>
  /"(default|watching|reports)";q=/.test(String(headers['ratelimit-policy']));

/** A platform's proxy can answer `not_found` or `forbidden` in just Keyward's shape. These codes are Keyward's alone. */
const ABOUT_THE_KEY = /^(invalid_key|key_revoked|key_expired|wrong_credentials)$/;

const isKeywardsOwn = ({ answer, code }: Refusal): boolean =>
  code !== 'unavailable' && (passedTheGate(answer) || ABOUT_THE_KEY.test(code));

/** Keyward cannot be reached, fails or is too busy, or something else answers in its place. */
export function isOutage(error: unknown): error is KeywardError {
  if (!(error instanceof Refusal)) return isKeywardError(error, 'unavailable');
  return !isKeywardsOwn(error) || error.answer.status >= 500 || error.answer.status === 429;
}

/** Keyward itself says that the key, its rights or the client are gone. */
export function isDenial(error: unknown): boolean {
  return error instanceof Refusal && isKeywardsOwn(error) && [401, 403, 404].includes(error.answer.status);
}

function isSecrets(body: unknown): body is Variables {
  if (typeof body !== 'object' || body === null || Array.isArray(body)) return false;
  return Object.entries(body).every(([name, value]) => SECRET_NAME.test(name) && typeof value === 'string');
}

/** Another server's `{"status": "ok"}` would pass for secrets. A proxy may drop one of these headers, but hardly both. */
const isExport = (answer: Answer): boolean =>
  passedTheGate(answer) || /^(W\/)?"[\da-f]{32}(\.[\da-f]+)?"$/.test(answer.headers.etag ?? '');

export function fetchFrom(remote: Remote, client: string, { personal = true, redact = false } = {}): Fetch {
  return async ({ has, ...call } = {}) => {
    const key = remote.by === 'trust' ? undefined : await remote.key();
    // A new key fetches in full, so that Keyward knows it as a holder and the copy is sealed for it.
    const tag = has?.key === key ? has?.tag : undefined;
    const query = { ...call.query, personal: personal ? undefined : false };
    const answer = await remote.call('GET', ['clients', client, 'export'], { ...call, query, tag });
    if (has && answer.status === 304) return has;
    const secrets = readAnswer<unknown>(remote.url, answer);
    if (!isSecrets(secrets) || !isExport(answer)) throw notKeyward(remote.url, answer);
    const settings = await askForSettings(remote, client, { redact });
    await maskSecrets(secrets, settings);
    return {
      secrets,
      tag: answer.headers.etag,
      revision: Number(answer.headers['keyward-revision']) || undefined,
      settings,
      personal: answer.headers['keyward-personal']?.toString(),
      ...(answer.headers['keyward-protected'] && { fleeting: true }),
      key,
    };
  };
}

/** After a 429 it asks again, unless that would take longer than the seconds given. */
export async function fetchPatiently<Result>(
  fetch: (call: Call) => Promise<Result>,
  seconds?: number,
): Promise<Result> {
  // Not `performance`, which Node takes milliseconds to load.
  const deadline = process.uptime() + (seconds ?? SECONDS_OF_RETRYING);
  for (let tries = 0; ; tries++) {
    try {
      return await fetch({ seconds });
    } catch (error) {
      if (!(error instanceof Refusal) || error.answer.status !== 429) throw error;
      // Spread out, so that a fleet does not come back in one moment.
      const pause = (retryAfter(error.answer) ?? 2 ** tries) + Math.random();
      if (process.uptime() + pause > deadline) throw error;
      if (tries === 0) tell('keyward: The server has too many requests. Waiting to ask again.');
      await sleep(pause * SECOND);
    }
  }
}
