import { attempt } from '@/lib/base/errors';
import { decryptPlaintext, encrypt, fromBase64, newSalt, toBase64 } from './aes-gcm';
import { hkdf } from './hash';

const INFO = 'keyward-fallback-v1';
const START = '{"keywardFallback":1,';

/** The key comes from the API key itself, so the hash that the server stores opens nothing. */
export function sealCopy(apiKey: string, client: string, plaintext: string): string {
  const salt = newSalt();
  const { iv, data } = encrypt(hkdf(Buffer.from(apiKey), salt, INFO), plaintext, `fallback/${client}`);
  return `${START}"salt":"${toBase64(salt)}","iv":"${toBase64(iv)}","data":"${toBase64(data)}"}\n`;
}

/** Also one that a full disk or a crash has cut short. */
export const looksLikeCopy = (text: string): boolean => START.startsWith(text.slice(0, START.length));

/** Nothing if it is damaged, or is that of another key or client. */
export function openCopyPlaintext(apiKey: string, client: string, text: string): string | undefined {
  return attempt(() => {
    const fields = JSON.parse(text) as Record<string, unknown>;
    const [salt, iv, data] = [fields.salt, fields.iv, fields.data].map(fromBase64);
    return (
      salt && iv && data && decryptPlaintext(hkdf(Buffer.from(apiKey), salt, INFO), { iv, data }, `fallback/${client}`)
    );
  });
}
