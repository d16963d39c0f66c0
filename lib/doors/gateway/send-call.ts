// OpenAI's chat streams report their usage only when `stream_options` asks for it, and some providers refuse that field.
// So Keyward tries it, sends the call again as it came if the field is refused, and remembers which it was.
import type { ClientRequest, IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import type { Permit } from '@/lib/operations/upstreams/use-upstream';
import { askForUsage } from '@/lib/pure/gateway/ask-for-usage';
import type { Asked } from '@/lib/pure/gateway/tell-model';
import { openRequest } from '@/lib/store/outside/call-out';
import { freeSoon, spliced, type Body } from './read-body';
import { answerTo, decoded, unusable, upstreamFailure } from './relay';

const BODILESS = /^(GET|HEAD|DELETE|OPTIONS)$/;
const LONGEST_REFUSAL = 1024 * 1024;
const MOST_MODELS = 200;

export interface Sending {
  permit: Permit;
  /** The path and query to send, as they came. */
  target: string;
  asked: Asked;
  body: Body;
  model: string | undefined;
}

interface Answered {
  response: IncomingMessage;
  /** Its body, if that has been read. */
  content?: Readable;
  /** Keyward asked for the usage, and the caller did not. */
  hidesReport?: boolean;
}

/** Whether each model of an upstream takes the field. */
const takesOptions = new WeakMap<Permit['upstream'], Map<string | undefined, boolean>>();

/** With `last`, the body is let go once it has been sent. */
function send(
  { permit, target, asked, body }: Sending,
  given: string[],
  pieces: Buffer[],
  last: boolean,
): ClientRequest {
  const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
  const headers = size > 0 || !BODILESS.test(asked.method) ? [...given, 'content-length', String(size)] : given;
  try {
    const request = openRequest(permit.upstream.url, { method: asked.method, path: target, headers });
    for (const piece of pieces.slice(0, -1)) request.write(piece);
    return request.end(pieces.at(-1), () => {
      if (last && !request.destroyed) freeSoon(body.pieces);
      if (last) body.release();
    });
  } catch (error) {
    throw upstreamFailure(error);
  }
}

async function readRefusal(response: IncomingMessage): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let size = 0;
  const content = decoded(response, 'POST') as AsyncIterable<Buffer>;
  try {
    for await (const piece of content) {
      if ((size += piece.length) > LONGEST_REFUSAL) break;
      pieces.push(piece);
    }
  } catch (error) {
    throw upstreamFailure(error);
  }
  if (size > LONGEST_REFUSAL) throw unusable('answered with an error of over 1 MiB');
  return Buffer.concat(pieces);
}

/** Resolves when the answer begins. `opened` is told of each request. */
export async function sendCall(
  call: Sending,
  headers: string[],
  opened: (request: ClientRequest) => void,
): Promise<Answered> {
  const { permit, body, model } = call;
  function attempt(pieces: Buffer[], last: boolean): Promise<IncomingMessage> {
    const request = send(call, headers, pieces, last);
    opened(request);
    return answerTo(request);
  }
  const splice = askForUsage(call.asked);
  const known = takesOptions.get(permit.upstream) ?? new Map<string | undefined, boolean>();
  if (!splice || known.get(model) === false) return { response: await attempt(body.pieces, true) };
  function learn({ statusCode = 0 }: IncomingMessage, takes: boolean): void {
    if (statusCode < 300 && known.size < MOST_MODELS && !known.has(model))
      takesOptions.set(permit.upstream, known.set(model, takes));
  }

  const isTrial = splice.unasked && !known.has(model);
  const first = await attempt(spliced(body.pieces, splice), !isTrial);
  learn(first, true);
  const refusal = isTrial && (first.statusCode === 400 || first.statusCode === 422) && (await readRefusal(first));
  if (!refusal || !/stream_?options|include_?usage/i.test(refusal.toString('latin1'))) {
    body.release();
    return { response: first, content: refusal ? Readable.from([refusal]) : undefined, hidesReport: splice.unasked };
  }
  const second = await attempt(body.pieces, true);
  learn(second, false);
  return { response: second };
}
