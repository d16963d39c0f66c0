import { ecb } from '@noble/ciphers/aes.js';
import { hkdf, hmacText } from '@/lib/pure/crypto/hash';
import { LIMITS } from '@/lib/pure/schemas/limits';
import { hasOwnSecret, type Written } from '@/lib/pure/template';
import { SKETCH_BYTES, sketchOf } from '@/lib/pure/values/sketch';
import { type Keyring, olderKeyring } from './keyring';

// A digest stands for a value wherever values are compared. It never leaves the server.

/** An empty value only holds a place. Nobody holds it, and it is the same as no other secret. */
export const NO_VALUE = '';

/** For a value that cannot be read. It is like no other. */
export const unknownDigest = (id: string): string => `?${id}`;

const through = (message: string, key: Buffer): string => hmacText(key, message).slice(0, 22);

/** The one rule for "the same value": the same text, and if that is short also the same name. */
export function digestOf({ digestKeys }: Keyring, name: string, plaintext: string): string {
  if (digestKeys.length === 0) throw olderKeyring();
  if (!plaintext) return NO_VALUE;
  return digestKeys.reduce(through, `${plaintext.length < LIMITS.shortestAlone ? name : ''}=${plaintext}`);
}

/** The digest under a keyring with one more key. It needs no value, since that may have been removed for good. */
export function nextDigest({ digestKeys }: Keyring, digest: string): string {
  return digest === NO_VALUE || digest.startsWith('?') ? digest : digestKeys.slice(-1).reduce(through, digest);
}

const sketchKeys = new WeakMap<Keyring, Buffer>();

/**
 * A sketch is exactly one block, so AES needs no mode here, and a search opens 100,000 with one call. Equal blocks stay
 * equal, which shows only what their digests show.
 */
function cipherOf(keyring: Keyring): ReturnType<typeof ecb> {
  const last = keyring.digestKeys.at(-1);
  if (!last) throw olderKeyring();
  const key = sketchKeys.get(keyring) ?? hkdf(last, Buffer.alloc(0), 'keyward-sketch-v1');
  sketchKeys.set(keyring, key);
  return ecb(key, { disablePadding: true });
}

export function sealSketch(keyring: Keyring, sketch: Uint8Array | undefined): string | null {
  return sketch ? Buffer.from(cipherOf(keyring).encrypt(sketch)).toString('hex') : null;
}

export function openSketches(keyring: Keyring, sealed: string[]): Buffer[] {
  const blocks = Buffer.alloc(sealed.length * SKETCH_BYTES);
  sealed.forEach((text, at) => blocks.write(text, at * SKETCH_BYTES, SKETCH_BYTES, 'hex'));
  const opened = Buffer.from(cipherOf(keyring).decrypt(blocks));
  return sealed.map((_, at) => opened.subarray(at * SKETCH_BYTES, (at + 1) * SKETCH_BYTES));
}

/** What a version stores beside its envelope. A template's text is searched for only if it looks secret by itself. */
export function tracesOf(
  keyring: Keyring,
  name: string,
  { plaintext, template }: Written,
): { digest: string; sketch: string | null } {
  return {
    digest: digestOf(keyring, name, plaintext),
    sketch: template && !hasOwnSecret(plaintext) ? null : sealSketch(keyring, sketchOf(plaintext)),
  };
}
