import type { IncomingMessage, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { ignore } from '@/lib/base/async';
import { KeywardError, type ErrorCode } from '@/lib/base/errors';
import type { Gate } from '@/lib/operations/keys/gate';
import { describeCause, toKeywardError } from '@/lib/store/db/errors';
import type { Visitor } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { ClientFile } from './client-file';

/** One request with its response. Replies go straight to Node, which is several times quicker than a `Response`. */
export interface Exchange {
  incoming: IncomingMessage;
  outgoing: ServerResponse;
  requestId: string;
  ip: string | null;
  path: string;
  query: Record<string, string>;
  /** Gathered for the reply, whether it turns out a success or not. */
  headers: Record<string, string>;
  /** For logs and metrics: the route's pattern, and the code of a refusal. */
  route: string;
  refusal?: ErrorCode;
}

export interface Services {
  store: Store;
  gate: Gate;
  clientFile: ClientFile;
}

export interface Reply {
  status: number;
  headers?: Record<string, string>;
  body?: string | Uint8Array[] | AsyncIterable<Uint8Array>;
}

const JSON_TYPE = { 'Content-Type': 'application/json' };

export function jsonText(body: Reply['body'], status = 200): Reply {
  return { status, headers: JSON_TYPE, body };
}

export function json(value: unknown, status = 200): Reply {
  return jsonText(JSON.stringify(value), status);
}

export function download(file: { fileName: string; contentType: string }, body: Reply['body']): Reply {
  return {
    status: 200,
    headers: { 'Content-Type': file.contentType, 'Content-Disposition': `attachment; filename="${file.fileName}"` },
    body,
  };
}

export function errorReply({ code, message, choices, status }: KeywardError): Reply {
  // A caller is told that the value is unreadable, whichever way it is.
  return json(
    {
      error: {
        code: code === 'malformed' || code === 'unknown_key_version' ? 'does_not_decrypt' : code,
        message,
        choices,
      },
    },
    status,
  );
}

export function send({ outgoing, headers, requestId }: Exchange, reply: Reply): void {
  const { status, body } = reply;
  Object.assign(headers, reply.headers);
  headers['Cache-Control'] = 'no-store';
  headers['X-Content-Type-Options'] = 'nosniff';
  headers['X-Request-Id'] = requestId;
  if (typeof body === 'string') headers['Content-Length'] = String(Buffer.byteLength(body));
  if (Array.isArray(body)) headers['Content-Length'] = String(body.reduce((sum, { length }) => sum + length, 0));
  outgoing.writeHead(status, headers);
  // A stream that fails destroys the connection, so a cut file is never taken for a whole one.
  if (typeof body === 'object') pipeline(Readable.from(body, { highWaterMark: 1 }), outgoing).catch(ignore);
  else outgoing.end(body);
}

export function sendError({ store }: Services, exchange: Exchange, thrown: unknown, shape: typeof errorReply): void {
  const error = toKeywardError(thrown);
  exchange.refusal = error.code;
  if (error.status >= 500)
    store.log.error({ requestId: exchange.requestId, code: error.code, cause: describeCause(error) }, error.message);
  if (error.status === 401) exchange.headers['WWW-Authenticate'] = 'Bearer';
  if (error.status === 503) exchange.headers['Retry-After'] = '1';
  send(exchange, shape(error));
}

/** Sends what `work` gives, or its error in the shape that `onError` gives. */
export async function answer(
  services: Services,
  exchange: Exchange,
  work: () => Reply | Promise<Reply>,
  onError = errorReply,
): Promise<void> {
  try {
    send(exchange, await work());
  } catch (thrown) {
    sendError(services, exchange, thrown, onError);
  }
}

export const visitorOf = ({ ip }: Exchange): Visitor => ({ kind: 'anonymous', ip });
