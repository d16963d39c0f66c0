import { KeywardError } from './errors';

const startsWith = (bytes: Uint8Array, ...mark: number[]): boolean => mark.every((byte, at) => bytes[at] === byte);

function detectEncoding(bytes: Uint8Array): string {
  if (startsWith(bytes, 0xff, 0xfe, 0, 0) || startsWith(bytes, 0, 0, 0xfe, 0xff)) return 'utf-32';
  if (startsWith(bytes, 0xff, 0xfe)) return 'utf-16le';
  if (startsWith(bytes, 0xfe, 0xff)) return 'utf-16be';
  // With no mark, UTF-16 still shows itself: every other byte of ASCII text is zero.
  if (bytes[0] && bytes[1] === 0 && bytes[3] === 0) return 'utf-16le';
  if (bytes[0] === 0 && bytes[1] && bytes[2] === 0) return 'utf-16be';
  return 'utf-8';
}

/** The one place where a user's file becomes text. It never guesses a code page: a wrong guess would alter a secret. */
export function decodeText(bytes: Uint8Array, what: string): string {
  const encoding = detectEncoding(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/^\ufeff+/, '');
  } catch {
    throw new KeywardError('invalid_input', `${what} ${whyNotText(bytes, encoding)}. Save it as UTF-8 and try again.`);
  }
}

function whyNotText(bytes: Uint8Array, encoding: string): string {
  if (encoding === 'utf-32') return 'is encoded in UTF-32';
  if (encoding !== 'utf-8') return 'starts as UTF-16 but does not go on that way';
  const lossy = new TextDecoder().decode(bytes);
  const line = lossy.slice(0, lossy.indexOf('\ufffd')).split(/\r\n?|\n/).length;
  return `is not UTF-8 at line ${line}: it is binary, or in a legacy code page such as Windows-1252`;
}

/** For bytes that are stored as they are, a byte-order mark too. */
export function decodeExactly(bytes: Uint8Array, what: string): string {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    throw new KeywardError('invalid_input', `${what} is not UTF-8 text. Convert it, or store binary data as base64.`);
  }
}
