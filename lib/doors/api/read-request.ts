import type { IncomingMessage } from 'node:http';
import { KeywardError } from '@/lib/base/errors';
import { decodeText } from '@/lib/base/decode';
import { BODY_TOO_LARGE, LIMITS } from '@/lib/pure/schemas/limits';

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
    incoming.on('close', () => incoming.readableEnded || cut());
  });
}

function parseJson(body: Buffer, parse: (text: string) => unknown = JSON.parse): unknown {
  const text = decodeText(body, 'The request body');
  try {
    return text.trim() ? parse(text) : {};
  } catch {
    throw new KeywardError('invalid_input', 'The request body is not valid JSON.');
  }
}

export async function readJson(incoming: IncomingMessage, parse?: (text: string) => unknown): Promise<unknown> {
  return parseJson(await readBody(incoming, LIMITS.bodyBytes, BODY_TOO_LARGE), parse);
}

/** From a caller who has shown no key. */
export function readOpenBody(incoming: IncomingMessage): Promise<Buffer> {
  return readBody(incoming, LIMITS.openBodyBytes, 'The body of a login is limited to 32 KiB.');
}

export const readOpenJson = (incoming: IncomingMessage): Promise<unknown> =>
  readOpenBody(incoming).then((body) => parseJson(body));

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
