import type { KeywardError } from '@/lib/base/errors';
import { json, jsonText, type Exchange, type Reply } from '@/lib/doors/api/exchange';

/** Vault has no 401: a bad token is 403. Its clients know a failed `cas` by its status and these words. */
export function vaultError({ status, code, message }: KeywardError): Reply {
  if (code === 'version_conflict')
    return json({ errors: ['check-and-set parameter did not match the current version', message] }, 400);
  const denied = status === 401 || status === 403;
  return json({ errors: denied ? ['permission denied', message] : [message] }, denied ? 403 : status);
}

/** Vault's reply, as the text before and after its `data`. */
function replyAround({ requestId }: Exchange, auth: object | null = null): [string, string] {
  const before = `{"request_id":"${requestId}","lease_id":"","renewable":false,"lease_duration":0,"data":`;
  return [before, `,"wrap_info":null,"warnings":null,"auth":${JSON.stringify(auth)}}`];
}

async function* inOrder(
  before: Uint8Array,
  pieces: AsyncIterable<Uint8Array>,
  after: Uint8Array,
): AsyncGenerator<Uint8Array> {
  yield before;
  yield* pieces;
  yield after;
}

/** For `data` that is JSON already. */
export function textReply(exchange: Exchange, data: NonNullable<Reply['body']>): Reply {
  const around = replyAround(exchange);
  if (typeof data === 'string') return jsonText(around.join(data));
  const [before, after] = around.map((text) => Buffer.from(text)) as [Buffer, Buffer];
  return jsonText(Array.isArray(data) ? [before, ...data, after] : inOrder(before, data, after));
}

export const dataReply = (exchange: Exchange, data: object): Reply => textReply(exchange, JSON.stringify(data));

export const authReply = (exchange: Exchange, auth: object): Reply =>
  jsonText(replyAround(exchange, auth).join('null'));
