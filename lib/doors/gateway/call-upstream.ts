import type { ClientRequest, IncomingMessage } from 'node:http';
import { SECOND } from '@/lib/base/time';
import type { Exchange } from '@/lib/doors/api/exchange';
import { useCredentialPlaintext, type Permit } from '@/lib/operations/upstreams/use-upstream';
import { askForUsage, runsModel } from '@/lib/pure/gateway/ask-for-usage';
import { headersToSend } from '@/lib/pure/gateway/headers';
import { Meter } from '@/lib/pure/gateway/meter';
import type { Asked } from '@/lib/pure/gateway/tell-model';
import { openRequest } from '@/lib/store/call-out';
import { toKeywardError } from '@/lib/store/db/errors';
import type { Store } from '@/lib/store/store';
import { freeSoon, spliced, type Body } from './read-body';
import { answerTo, relay, upstreamFailure } from './relay';

const BODILESS = /^(GET|HEAD|DELETE|OPTIONS)$/;
const RECHECK = 5 * SECOND;
/** What nginx logs for a caller who has left. */
const CALLER_LEFT = 499;

/** A request that has passed every check. */
export interface Call {
  permit: Permit;
  /** The path and query to send, as they came. */
  target: string;
  asked: Asked;
  body: Body;
  model: string | undefined;
  /** The body was judged as JSON, so the upstream must not read it as anything else. */
  judged: boolean;
  /** Throws if the key has lost its right. */
  recheck(): Promise<unknown>;
}

function send({ permit, target, asked, body }: Call, headers: string[]): ClientRequest {
  const size = body.pieces.reduce((sum, piece) => sum + piece.length, 0);
  if (size > 0 || !BODILESS.test(asked.method)) headers.push('content-length', String(size));
  try {
    const request = openRequest(permit.upstream.url, { method: asked.method, path: target, headers });
    for (const piece of body.pieces.slice(0, -1)) request.write(piece);
    return request.end(body.pieces.at(-1), () => {
      if (!request.destroyed) freeSoon(body.pieces);
      body.release();
    });
  } catch (error) {
    throw upstreamFailure(error);
  }
}

/** Sends the request, passes on the answer and counts its tokens. Returns the status. */
export async function callUpstream(store: Store, exchange: Exchange, call: Call): Promise<number> {
  const { incoming, outgoing } = exchange;
  const { permit, asked, body, model } = call;
  const { name, header, prefix } = permit.upstream.settings;
  const splice = askForUsage(asked);
  if (splice) body.pieces.splice(0, Infinity, ...spliced(body.pieces, splice));
  const { plaintext, spellings } = await useCredentialPlaintext(store, permit);
  if (outgoing.destroyed) return (outgoing.statusCode = CALLER_LEFT);

  const request = send(
    call,
    headersToSend(incoming.headers, { header, value: prefix + plaintext, asJson: call.judged }),
  );
  const meter = new Meter(splice?.unasked);
  // Why Keyward ended the call, if it did.
  let ending: { refusal?: unknown; wasSent: boolean } | undefined;
  const end = (refusal?: unknown): void => {
    ending ??= { refusal, wasSent: request.writableFinished };
    request.destroy();
    if (outgoing.headersSent) outgoing.destroy();
  };
  const timer = setInterval(() => {
    // A pipelined request whose turn has not come is never told that its connection has closed.
    if (incoming.socket.destroyed) end();
    // A database that is away is no reason to cut an answer that is paid for.
    else call.recheck().catch((error: unknown) => toKeywardError(error).status < 500 && end(error));
  }, RECHECK);
  outgoing.on('close', end);
  let response: IncomingMessage | undefined;
  try {
    response = await answerTo(request);
    await relay(exchange, response, { meter, spellings });
    return outgoing.statusCode;
  } catch (error) {
    if (ending && !ending.refusal) return (outgoing.statusCode = CALLER_LEFT);
    throw ending ? toKeywardError(ending.refusal) : error;
  } finally {
    clearInterval(timer);
    outgoing.off('close', end);
    // Only a connection that has carried all of both can be used again.
    if (response?.complete && request.writableFinished) response.resume();
    else request.destroy();
    const wasRun = response ? Number(response.statusCode) < 300 : ending?.wasSent;
    const estimate = wasRun && model && runsModel(asked) ? (asked.facts?.estimatedTokens ?? 0) : undefined;
    // A GET may fetch an old answer, with the usage of then.
    if (asked.method !== 'GET') store.tokens.add(permit.key.id, name, model ?? 'unknown', meter.tokens(estimate));
  }
}
