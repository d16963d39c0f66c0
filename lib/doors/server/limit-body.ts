import { IncomingMessage } from 'node:http';
import { KeywardError } from '@/lib/base/errors';
import type { Exchange } from '@/lib/doors/api/exchange';
import { readBody } from '@/lib/doors/api/read-request';
import { BODY_TOO_LARGE, IMPORT_TOO_LARGE, LIMITS } from '@/lib/pure/schemas/limits';

/** The request to hand to Next. A chunked body declares no length, so it is read here first and then played back. */
export async function limitBody({ incoming, path }: Exchange): Promise<IncomingMessage> {
  // Room for what a server action sends around the file.
  const [limit, message] = /^\/clients\/[^/]+\/import$/.test(path)
    ? [LIMITS.importBytes + 65_536, IMPORT_TOO_LARGE]
    : [LIMITS.bodyBytes, BODY_TOO_LARGE];
  const { 'transfer-encoding': chunked, ...headers } = incoming.headers;
  if (Number(headers['content-length']) > limit) throw new KeywardError('too_large', message);
  if (!chunked) return incoming;

  const body = await readBody(incoming, limit, message);
  const { method, url, httpVersion, httpVersionMajor, httpVersionMinor } = incoming;
  const replay = Object.assign(new IncomingMessage(incoming.socket), {
    ...{ method, url, httpVersion, httpVersionMajor, httpVersionMinor },
    headers: { ...headers, 'content-length': String(body.length) },
    complete: true,
  });
  replay.push(body);
  replay.push(null);
  return replay;
}
