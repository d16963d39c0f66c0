import type { ClientRequest, IncomingMessage, ServerResponse } from 'node:http';
import { pipeline, type Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { ignore } from '@/lib/base/async';
import { codeOf, isKeywardError, KeywardError } from '@/lib/base/errors';
import { pace } from '@/lib/base/pace';
import type { Exchange } from '@/lib/doors/api/exchange';
import { createBlanker } from '@/lib/pure/gateway/blanker';
import { codingsOf, headersToAnswer } from '@/lib/pure/gateway/headers';
import type { Meter } from '@/lib/pure/gateway/meter';

const DECODERS = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

export const unusable = (what: string): KeywardError => new KeywardError('upstream_unusable', `The upstream ${what}.`);

/** The caller is not told the host, which is the admin's to know. The log has it. */
export function upstreamFailure(cause: unknown): KeywardError {
  const why = isKeywardError(cause) ? '' : ` (${codeOf(cause) ?? 'closed'})`;
  return new KeywardError('upstream_failed', `The upstream did not answer${why}. Try again.`, { cause });
}

export function answerTo(request: ClientRequest): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    let answered = false;
    function fail(cause?: unknown): void {
      if (!answered) reject(upstreamFailure(cause));
    }
    request.on('error', fail).on('close', fail);
    request.on('response', (response) => {
      answered = true;
      resolve(response.on('error', ignore));
    });
  });
}

/** It was asked not to compress. If it does, the credential must still be found. */
export function decoded(response: IncomingMessage, method: string | undefined): Readable {
  const { statusCode = 0, headers } = response;
  if (statusCode >= 300 && statusCode < 400 && statusCode !== 304)
    throw unusable(
      `answered with a redirect (${statusCode}), which Keyward does not follow. Check the path and its base URL`,
    );
  const [coding, another] = codingsOf(headers);
  if (statusCode >= 200 && (!coding || method === 'HEAD' || statusCode === 204 || statusCode === 304)) return response;
  const decoder = another ? undefined : DECODERS.get(coding ?? '');
  if (!decoder) throw unusable('answered in an encoding that Keyward cannot read');
  return pipeline(response, decoder(), ignore);
}

interface Passing {
  meter: Meter;
  spellings: readonly string[];
  /** The answer's body, if it has been read already. */
  content?: Readable;
}

/** Resolves at the end of the content, with whether that was its proper end. It reads on after the caller has left. */
function pump(content: Readable, outgoing: ServerResponse, { meter, spellings }: Passing): Promise<boolean> | true {
  const blanker = createBlanker(spellings);
  const pass = (piece: Buffer | null): string => (piece ? blanker.pass(meter.pass(piece.toString('latin1'))) : '');
  const end = (text = ''): true => {
    outgoing.end(text + blanker.pass(meter.end()) + blanker.end(), 'latin1');
    return true;
  };
  // A short answer has come whole with its head.
  if ('complete' in content && content.complete && content.readableLength > 0)
    return end(pass(content.read() as Buffer | null));
  let waits = 0;
  const goOn = (): unknown => --waits === 0 && content.resume();
  const wait = (): unknown => waits++ === 0 && content.pause();
  content.on('data', (piece: Buffer) => {
    const text = pass(piece);
    if (text && !outgoing.destroyed && !outgoing.write(text, 'latin1')) {
      const drained = (): void => {
        outgoing.off('drain', drained).off('close', drained);
        goOn();
      };
      wait();
      outgoing.on('drain', drained).on('close', drained);
    }
    const turn = piece.length > 4096 ? pace() : undefined;
    if (!turn) return;
    wait();
    void turn.then(goOn);
  });
  return new Promise((resolve) => {
    content.once('end', () => resolve(end()));
    content.once('close', () => resolve(false));
  });
}

/** Passes an answer on as it comes. Once it has begun, a failure cuts the connection, so a part is never taken for the whole. */
export async function relay(exchange: Exchange, response: IncomingMessage, passing: Passing): Promise<void> {
  const { incoming, outgoing, requestId } = exchange;
  const content = passing.content ?? decoded(response, incoming.method);
  const headers = headersToAnswer(response.headers, passing.spellings);
  if (content !== response) delete headers['content-encoding'];
  if (content !== response || passing.meter.hidesReport) delete headers['content-length'];
  headers['x-request-id'] ??= requestId;
  outgoing.writeHead(response.statusCode as number, Object.assign(headers, exchange.headers));
  if (!headers['content-length'] && !response.complete) outgoing.flushHeaders();
  if (!(await pump(content, outgoing, passing))) outgoing.destroy();
}
