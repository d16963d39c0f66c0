import { getBOMEncoding } from '@exodus/bytes/encoding-lite.js';
import { KeywardError } from './errors';

/** UTF-8, or UTF-16 with its byte-order mark. Nothing is guessed or replaced, since either would alter a secret. */
export function decodeText(bytes: Uint8Array, what: string): string {
  try {
    return new TextDecoder(getBOMEncoding(bytes) ?? 'utf-8', { fatal: true }).decode(bytes);
  } catch {
    throw new KeywardError(
      'invalid_input',
      `${what} is not UTF-8: it is binary, or in another encoding such as Windows-1252. Save it as UTF-8 and try again.`,
    );
  }
}

/** For bytes that are stored as they are, a byte-order mark too. */
export function decodeExactly(bytes: Uint8Array, what: string): string {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    throw new KeywardError('invalid_input', `${what} is not UTF-8 text. Convert it, or store binary data as base64.`);
  }
}

/** For a search, which must also look into what is no clean text. What is none becomes a space, so lines keep their numbers. */
export async function* asSearchable(pieces: AsyncIterable<Uint8Array> | Uint8Array[]): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  for await (const bytes of pieces) {
    decoder ??= new TextDecoder(getBOMEncoding(bytes) ?? 'utf-8');
    yield decoder.decode(bytes, { stream: true }).replace(/(?:[^\P{Cc}\t\n\r]|\ufffd)+/gu, ' ');
  }
}

/** The same for bytes that are all at hand. */
export async function searchableText(bytes: Uint8Array): Promise<string> {
  for await (const text of asSearchable([bytes])) return text;
  return '';
}
