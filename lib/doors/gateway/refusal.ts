import type { ErrorCode, KeywardError } from '@/lib/base/errors';
import { json, type Reply } from '@/lib/doors/api/exchange';

const TYPES: Partial<Record<number, string>> = {
  400: 'invalid_request_error',
  401: 'authentication_error',
  403: 'permission_error',
  413: 'request_too_large',
  429: 'rate_limit_error',
};
const WORTH_A_RETRY: readonly ErrorCode[] = ['rate_limited', 'unavailable', 'upstream_failed'];

/** OpenAI's, Anthropic's and Google's SDKs all show `error.message`. The first two obey `x-should-retry`. */
export function refusalReply({ code, message, status }: KeywardError): Reply {
  const reply = json({ type: 'error', error: { type: TYPES[status] ?? 'api_error', code, message } }, status);
  return { ...reply, headers: { ...reply.headers, 'X-Should-Retry': String(WORTH_A_RETRY.includes(code)) } };
}
