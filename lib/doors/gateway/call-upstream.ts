import type { ClientRequest, IncomingMessage } from 'node:http';
import { MINUTE, SECOND } from '@/lib/base/time';
import type { Exchange } from '@/lib/doors/api/exchange';
import { useCredentialPlaintext } from '@/lib/operations/upstreams/use-upstream';
import { costOf } from '@/lib/pure/gateway/call-cost';
import { headersToSend } from '@/lib/pure/gateway/headers';
import { Meter } from '@/lib/pure/gateway/meter';
import { toKeywardError } from '@/lib/store/db/errors';
import type { Store } from '@/lib/store/store';
import { relay } from './relay';
import { sendCall, type Sending } from './send-call';

const RECHECK = 5 * SECOND;
/** A caller who reads nothing for this long has left. It is shorter than the silence after which a call is cut. */
const LONGEST_STALL = 5 * MINUTE;
const LONGEST_ABANDONED = 30 * MINUTE;
/** What nginx logs for a caller who has left. */
const CALLER_LEFT = 499;

/** A request that has passed every check. */
export interface Call extends Sending {
  /** The body was judged as JSON, so the upstream must not read it as anything else. */
  judged: boolean;
  /** The tokens that are held for it. Such a call is read to its end even if the caller leaves, to learn its cost. */
  reserved: number | undefined;
  /** Throws if the key has lost its right. */
  recheck(): Promise<unknown>;
  stopping: AbortSignal;
}

/** Sends the request, passes on the answer and counts its tokens. Returns the status. */
export async function callUpstream(store: Store, exchange: Exchange, call: Call): Promise<number> {
  const { incoming, outgoing } = exchange;
  const { permit, asked, model, reserved, stopping } = call;
  const { name, header, prefix } = permit.upstream.settings;
  const { plaintext, spellings } = await useCredentialPlaintext(store, permit);
  if (outgoing.destroyed) return (outgoing.statusCode = CALLER_LEFT);

  let request: ClientRequest | undefined;
  let response: IncomingMessage | undefined;
  let meter = new Meter();
  // Why Keyward ended the call, if it did.
  let ending: { refusal?: unknown } | undefined;
  let wasSent = false;
  let stalled = 0;
  let abandoned = 0;
  const end = (refusal?: unknown): void => {
    ending ??= { refusal };
    request?.destroy();
    if (outgoing.headersSent) outgoing.destroy();
  };
  const cut = (): void => end();
  const left = (): unknown => (reserved === undefined ? end() : outgoing.destroy());
  function opened(next: ClientRequest): void {
    wasSent = false;
    // Also a request that has failed finishes.
    request = next.once('finish', () => (wasSent = !next.destroyed));
    if (ending) next.destroy();
  }
  const timer = setInterval(() => {
    stalled = outgoing.writableNeedDrain && !outgoing.destroyed ? stalled + RECHECK : 0;
    // A pipelined request whose turn has not come is never told that its connection has closed.
    if (incoming.socket.destroyed || (reserved !== undefined && stalled > LONGEST_STALL)) left();
    // Nor does it drain, and the reading of its answer waits for that.
    if (outgoing.destroyed) outgoing.emit('drain');
    if (outgoing.destroyed && (abandoned += RECHECK) > LONGEST_ABANDONED) end();
    // A database that is away is no reason to cut an answer that is paid for.
    call.recheck().catch((error: unknown) => toKeywardError(error).status < 500 && end(error));
  }, RECHECK);
  outgoing.on('close', left).on('drain', () => (stalled = 0));
  stopping.addEventListener('abort', cut);
  try {
    const headers = headersToSend(incoming.headers, { header, value: prefix + plaintext, asJson: call.judged });
    const answered = await sendCall(call, headers, opened);
    [response, meter] = [answered.response, new Meter(answered.hidesReport)];
    await relay(exchange, response, { meter, spellings, content: answered.content });
    return outgoing.statusCode;
  } catch (error) {
    if (!ending?.refusal && (ending ?? outgoing.destroyed)) return (outgoing.statusCode = CALLER_LEFT);
    throw ending ? toKeywardError(ending.refusal) : error;
  } finally {
    clearInterval(timer);
    outgoing.off('close', left);
    stopping.removeEventListener('abort', cut);
    // Only a connection that has carried all of both can be used again.
    if (response?.complete && request?.writableFinished) response.resume();
    else request?.destroy();
    const outcome = {
      wasRun: response ? Number(response.statusCode) < 300 : wasSent,
      isMetered: model !== undefined || reserved !== undefined,
      forfeits: ending && !response?.complete ? reserved : undefined,
    };
    // A GET may fetch an old answer, with the usage of then.
    if (asked.method !== 'GET')
      store.tokens.add(permit.key.id, name, model ?? 'unknown', costOf(asked, meter, outcome));
  }
}
