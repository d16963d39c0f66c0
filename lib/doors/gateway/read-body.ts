import type { IncomingMessage } from 'node:http';
import { ignore } from '@/lib/base/async';
import { attempt, KeywardError } from '@/lib/base/errors';
import { pace } from '@/lib/base/pace';
import { SECOND } from '@/lib/base/time';
import { cutShort } from '@/lib/doors/api/read-request';
import type { Splice } from '@/lib/pure/gateway/ask-for-usage';
import { createBodyReader, type BodyFacts } from '@/lib/pure/gateway/body-facts';
import { createFormReader } from '@/lib/pure/gateway/form-facts';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { Room } from './room';

/** A body up to this size needs no room, so large ones never hold up the usual call. */
const SMALL = 64 * 1024;
/** Both for room, and for a sender who has room and sends nothing. */
const PATIENCE = 30 * SECOND;
/** Each piece costs far more than its bytes, so tiny ones are joined. */
const MOST_LOOSE = 64;

/** The whole of it is held, since a second model can stand in its last bytes. */
export interface Body {
  pieces: Buffer[];
  facts?: BodyFacts;
  /** Lets go of the pieces and their room. */
  release(): void;
}

const tooLarge = (): KeywardError =>
  new KeywardError('too_large', 'A request through the gateway is limited to 32 MiB.');
const stalled = (): KeywardError => new KeywardError('invalid_input', 'The body stopped coming for 30 seconds.');

async function waitForRoom(incoming: IncomingMessage, room: Room, keyId: string, size: number): Promise<() => void> {
  const waiting = new AbortController();
  const stop = (): void => waiting.abort();
  const timer = setTimeout(stop, PATIENCE);
  incoming.once('close', stop);
  const giveBack = await room.wait(keyId, size, waiting.signal);
  clearTimeout(timer);
  incoming.off('close', stop);
  if (giveBack) return giveBack;
  throw incoming.destroyed
    ? cutShort()
    : new KeywardError('unavailable', 'Too many large requests are under way. Try again.');
}

/** Resolves when there is more to read, or the end. */
function more(incoming: IncomingMessage): Promise<void> {
  return new Promise((resolve, reject) => {
    const settle = (error?: KeywardError): void => {
      clearTimeout(timer);
      incoming.off('readable', settle).off('close', settle);
      if (error) reject(error);
      else resolve();
    };
    const timer = setTimeout(() => settle(stalled()), PATIENCE);
    incoming.on('readable', settle).on('close', settle);
  });
}

export async function readBody(incoming: IncomingMessage, room: Room, keyId: string): Promise<Body> {
  const declared = Number(incoming.headers['content-length'] ?? 0);
  const reader = createFormReader(incoming.headers['content-type'] ?? '') ?? createBodyReader();
  const pieces: Buffer[] = [];
  let giveBack = ignore;
  let size = 0;
  let loose = 0;
  const release = (): void => {
    pieces.length = 0;
    giveBack();
  };
  try {
    for (;;) {
      if (Math.max(size, declared) > LIMITS.gatewayBodyBytes) throw tooLarge();
      if (Math.max(size, declared) > SMALL && giveBack === ignore)
        giveBack = await waitForRoom(incoming, room, keyId, declared || LIMITS.gatewayBodyBytes);
      const piece = incoming.read() as Buffer | null;
      if (piece) {
        size += piece.length;
        pieces.push(piece);
        loose = piece.length < 1024 ? loose + 1 : 0;
        if (loose === MOST_LOOSE) {
          pieces.push(Buffer.concat(pieces.splice(-loose)));
          loose = 0;
        }
        reader.feed(piece.toString('latin1'));
        if (size > 4096) await pace();
      } else if (incoming.complete) return { pieces, facts: size > 0 ? reader.facts() : undefined, release };
      else if (incoming.destroyed) throw cutShort();
      else await more(incoming);
    }
  } catch (error) {
    release();
    // The rest is thrown away, or a caller who is still sending would never read the refusal.
    incoming.resume();
    throw error;
  }
}

/** It copies nothing. */
export function spliced(pieces: Buffer[], { start, end, text }: Splice): Buffer[] {
  const [before, after]: [Buffer[], Buffer[]] = [[], []];
  let at = 0;
  for (const piece of pieces) {
    if (at < start) before.push(piece.subarray(0, start - at));
    if (at + piece.length > end) after.push(piece.subarray(Math.max(0, end - at)));
    at += piece.length;
  }
  return [...before, Buffer.from(text), ...after];
}

/**
 * For pieces that have been sent, which it empties. V8 frees an old buffer only in a full collection, some 64 MB later.
 * Moved to a new one, its memory goes with the next small collection.
 */
export function freeSoon(pieces: Buffer[]): void {
  const own = pieces.filter(({ length, buffer }) => length > Buffer.poolSize && length === buffer.byteLength);
  const transfer = own.map(({ buffer }) => buffer as ArrayBuffer);
  if (transfer.length > 0) attempt(() => structuredClone(transfer, { transfer }));
}
