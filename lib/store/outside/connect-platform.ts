import { isKeywardError } from '@/lib/base/errors';
import { Refusal } from '@/lib/pure/platforms/answers';
import type { Access } from '@/lib/pure/platforms/platform';
import { ask, post } from './call-out';

/** Vercel lists every variable of a project, with its value if that is readable. */
const CALL = { seconds: 15, kibibytes: 4096 };

function unanswered(error: unknown): never {
  throw isKeywardError(error) ? new Refusal(error.message, { unsure: true }) : error;
}

export function sendingTo(baseUrl: string, signal?: AbortSignal): Access['send'] {
  return async ({ path, ...request }) => ask(new URL(baseUrl + path), { ...request, signal }, CALL).catch(unanswered);
}

export async function callDeployHook(address: string, signal?: AbortSignal): Promise<void> {
  const url = new URL(address);
  const status = await post(url, { headers: {}, signal }, CALL).catch(unanswered);
  if (status >= 300)
    throw new Refusal(`The deploy hook at ${url.host} answered ${status}. Check it, or deploy in another way.`);
}
