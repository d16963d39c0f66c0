// A platform's own words may repeat a token or a value, in any encoding. So none of them is ever kept or shown.
import type { z } from 'zod';
import { attempt } from '@/lib/base/errors';
import { HOUR, MINUTE, SECOND } from '@/lib/base/time';
import type { Access, Answer, Platform, Request } from './platform';

interface Facts {
  /** It is about what was sent, so other names may still be accepted. */
  ofValue?: boolean;
  /** The platform may have done it all the same. */
  unsure?: boolean;
  /** It wants no request for so long. */
  wait?: number;
}

export class Refusal extends Error {
  constructor(
    message: string,
    readonly facts: Facts = {},
  ) {
    super(message);
  }
}

type Named = Pick<Platform, 'name' | 'rights'>;

/** The platform's time counts, if it gives one, since ours may differ. */
function waitIn({ headers }: Answer): number {
  const now = Date.parse(String(headers.date)) || Date.now();
  const after = String(headers['retry-after']);
  const reset = headers['x-ratelimit-remaining'] === '0' ? Number(headers['x-ratelimit-reset']) * SECOND : NaN;
  const asked = [Number(after) * SECOND, Date.parse(after) - now, reset - now].find(Number.isFinite);
  return Math.min(HOUR, Math.max(SECOND, asked ?? MINUTE));
}

export const slowDown = ({ name }: Named, wait: number): Refusal =>
  new Refusal(`${name} has asked for a pause, because of its rate limit.`, { wait });

export const badToken = ({ name }: Named): Refusal =>
  new Refusal(`${name} does not accept the token. It may have expired or been revoked. Give the sync a new one.`);

/** What a status means on any platform. */
export function refusalOf(platform: Named, answer: Answer, target: string): Refusal {
  const { name, rights } = platform;
  const { status, headers } = answer;
  const isLimited = headers['retry-after'] !== undefined || headers['x-ratelimit-remaining'] === '0';
  if (status === 429 || ([403, 503].includes(status) && isLimited)) return slowDown(platform, waitIn(answer));
  if (status === 401) return badToken(platform);
  if (status === 403) return new Refusal(`${name} does not allow that with this token. It needs ${rights}.`);
  if (status === 404 || status === 410)
    return new Refusal(`${name} does not find ${target}. Check the target, and that the token reaches it.`);
  if (status >= 500) return new Refusal(`${name} answered ${status}.`, { unsure: true });
  if (status < 400)
    return new Refusal(
      `${name} answered ${status}, and Keyward follows no redirect. If ${target} has moved, change the target.`,
    );
  return new Refusal(`${name} refused the request with ${status}. Check its limits for names and values.`, {
    ofValue: true,
  });
}

export const jsonIn = ({ text }: Answer): unknown => attempt(() => JSON.parse(text) as unknown);

export function read<Schema extends z.ZodType>({ name }: Named, schema: Schema, answer: Answer): z.output<Schema> {
  const { success, data } = schema.safeParse(jsonIn(answer));
  if (success) return data;
  throw new Refusal(`The answer is not one that ${name} gives. Check the base URL.`, { unsure: true });
}

type Call = (method: Request['method'], path: string, body?: object) => Promise<Answer>;

/** For JSON with a bearer token. `explain` knows the platform's own errors. Deleting what is gone is no error. */
export function bearerCalls(
  platform: Named,
  { token, send }: Access,
  target: string,
  { headers, explain }: { headers?: Request['headers']; explain: (answer: Answer) => Refusal | undefined | false },
): Call {
  return async (method, path, body) => {
    const all = { ...headers, Authorization: `Bearer ${token}`, ...(body && { 'Content-Type': 'application/json' }) };
    const answer = await send({ method, path, headers: all, body: body && JSON.stringify(body) });
    if (answer.status < 300 || (method === 'DELETE' && answer.status === 404)) return answer;
    const own = explain(answer);
    throw own instanceof Refusal ? own : refusalOf(platform, answer, target);
  };
}

const MOST_PAGES = 50;

/** `page` gives its items, and what to ask for next if there is more. */
export async function allPages<Item>(
  { name }: Named,
  page: (next: number | undefined) => Promise<[items: Item[], next: number | undefined]>,
): Promise<Item[]> {
  const pages: Item[][] = [];
  for (let next: number | undefined; pages.length < MOST_PAGES;) {
    const [items, after] = await page(next);
    pages.push(items);
    if (after === undefined) return pages.flat();
    next = after;
  }
  throw new Refusal(`The list of ${name} has over ${MOST_PAGES} pages. Check the base URL.`);
}
