import { KeywardError } from '@/lib/base/errors';
import {
  decryptPlaintext,
  encrypt,
  fromBase64,
  IV_BYTES,
  newSalt,
  SALT_BYTES,
  TAG_BYTES,
  toBase64,
  type Sealed,
} from './aes-gcm';
import { hkdf } from './hash';

export interface Envelope extends Sealed {
  keyVersion: number;
  salt: Uint8Array;
}

const DATA_INFO = 'keyward-data-v1';

export function formatEnvelope({ keyVersion, salt, iv, data }: Envelope): string {
  return JSON.stringify({ keyVersion, salt: toBase64(salt), iv: toBase64(iv), data: toBase64(data) });
}

function fieldsOf(text: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(text)) as Record<string, unknown>;
  } catch {
    return {};
  }
}

export function parseEnvelope(text: string): Envelope {
  const fields = fieldsOf(text);
  const { keyVersion } = fields;
  const salt = fromBase64(fields.salt);
  const iv = fromBase64(fields.iv);
  const data = fromBase64(fields.data);
  const hasVersion = typeof keyVersion === 'number' && Number.isSafeInteger(keyVersion) && keyVersion >= 0;
  if (!hasVersion || salt?.length !== SALT_BYTES || iv?.length !== IV_BYTES || !data || data.length < TAG_BYTES) {
    throw new KeywardError('malformed', 'It is not a well-formed envelope.');
  }
  return { keyVersion, salt, iv, data };
}

export function sealUnderDataKey(keyVersion: number, dataKey: Uint8Array, plaintext: string, context: string): string {
  const salt = newSalt();
  return formatEnvelope({ keyVersion, salt, ...encrypt(hkdf(dataKey, salt, DATA_INFO), plaintext, context) });
}

export function openPlaintextUnderDataKey(dataKey: Uint8Array, envelope: Envelope, context: string): string {
  return decryptPlaintext(hkdf(dataKey, envelope.salt, DATA_INFO), envelope, context);
}
