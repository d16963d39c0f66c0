import type { IncomingMessage, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { ignore } from '@/lib/base/async';
import { KeywardError, type ErrorCode } from '@/lib/base/errors';
import { decodeText } from '@/lib/base/decode';
import type { Admitted, Gate } from '@/lib/operations/keys/gate';
import { WINDOW_SECONDS } from '@/lib/operations/keys/rate-counter';
import { BODY_TOO_LARGE, LIMITS } from '@/lib/pure/schemas/limits';
import type { Visitor } from '@/lib/store/caller';
import { describeCause, toKeywardError } from '@/lib/store/db/errors';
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
  body?: string | AsyncIterable<Uint8Array>;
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

export function presentedKey({ headers }: IncomingMessage, otherHeader: string): string | undefined {
  const bearer = headers.authorization && /^bearer +(.*)/i.exec(headers.authorization)?.[1];
  return bearer || (headers[otherHeader] as string | undefined);
}

export const usualKey = (incoming: IncomingMessage): string | undefined => presentedKey(incoming, 'x-api-key');

/** Serves a request only if its API key passes the gate. Cookies are never looked at. */
export function withKey(
  { gate }: Services,
  exchange: Exchange,
  serve: (admitted: Admitted) => Reply | Promise<Reply>,
  keyOf = usualKey,
): Promise<Reply> {
  const { incoming, headers } = exchange;
  return gate.pass(
    {
      key: keyOf(incoming),
      route: `${incoming.method} ${exchange.path}`,
      model: exchange.query.model,
      ip: exchange.ip,
      userAgent: incoming.headers['user-agent'],
      onCounted({ limit, remaining, resetSeconds, exceeded }) {
        // The fields of draft-ietf-httpapi-ratelimit-headers-11.
        headers['RateLimit-Policy'] = `"default";q=${limit};w=${WINDOW_SECONDS}`;
        headers.RateLimit = `"default";r=${remaining};t=${resetSeconds}`;
        if (exceeded) headers['Retry-After'] = String(resetSeconds);
      },
    },
    serve,
  );
}

export const cutShort = (): KeywardError => new KeywardError('invalid_input', 'The request ended before its body did.');

/** Refuses at the declared length, or else at the first byte past the limit. */
export function readBody(incoming: IncomingMessage, limit: number, tooLarge: string): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const refuse = (): void => reject(new KeywardError('too_large', tooLarge));
    if (Number(incoming.headers['content-length']) > limit) return refuse();
    const pieces: Buffer[] = [];
    let size = 0;
    incoming.on('data', (piece: Buffer) => ((size += piece.length) > limit ? refuse() : pieces.push(piece)));
    incoming.on('end', () => resolve(Buffer.concat(pieces)));
    const cut = (): void => reject(cutShort());
    if (incoming.destroyed) cut();
    incoming.on('close', cut);
  });
}

function parseJson(body: Buffer): unknown {
  const text = decodeText(body, 'The request body');
  try {
    return text.trim() ? JSON.parse(text) : {};
  } catch {
    throw new KeywardError('invalid_input', 'The request body is not valid JSON.');
  }
}

export async function readJson(incoming: IncomingMessage): Promise<unknown> {
  return parseJson(await readBody(incoming, LIMITS.bodyBytes, BODY_TOO_LARGE));
}

/** From a caller who has shown no key. */
export function readOpenBody(incoming: IncomingMessage): Promise<Buffer> {
  return readBody(incoming, LIMITS.openBodyBytes, 'The body of a login is limited to 32 KiB.');
}

export const readOpenJson = (incoming: IncomingMessage): Promise<unknown> => readOpenBody(incoming).then(parseJson);

export const visitorOf = ({ ip }: Exchange): Visitor => ({ kind: 'anonymous', ip });

/** A parameter given twice is refused: a proxy and Keyward might each go by a different one. */
export function parseQuery(text: string): Record<string, string> {
  const query: Record<string, string> = {};
  if (!text) return query;
  for (const [name, value] of new URLSearchParams(text)) {
    if (Object.hasOwn(query, name))
      throw new KeywardError('invalid_input', 'A query parameter is given twice. Give each once.');
    if (value) query[name] = value;
  }
  return query;
}
