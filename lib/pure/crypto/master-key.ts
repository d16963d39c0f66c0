import { pbkdf2, randomBytes } from 'node:crypto';
import { promisify } from 'node:util';
import { decryptPlaintext, encrypt, newSalt } from './aes-gcm';
import { formatEnvelope, parseEnvelope } from './envelope';

export const SHORTEST_MASTER_KEY = 32;
const ROUNDS = 600_000;

export function isHexKey(text: string): boolean {
  return /^[0-9a-f]{64}$/i.test(text);
}

export function newHexKey(): string {
  return randomBytes(32).toString('hex');
}

export function normalizeKeyText(text: string): string {
  const trimmed = text.trim();
  return isHexKey(trimmed) ? trimmed.toLowerCase() : trimmed;
}

function stretch(masterKey: string, salt: Uint8Array): Promise<Buffer> {
  return promisify(pbkdf2)(normalizeKeyText(masterKey), salt, ROUNDS, 32, 'sha256');
}

export type MasterSeal = (plaintext: string, context: string) => string;

/** Stretches the key ahead of sealing, so that no lock need be held while that takes its time. */
export async function prepareMasterSeal(masterKey: string): Promise<MasterSeal> {
  const salt = newSalt();
  const key = await stretch(masterKey, salt);
  return (plaintext, context) => formatEnvelope({ keyVersion: 0, salt, ...encrypt(key, plaintext, context) });
}

export async function openPlaintextUnderMasterKey(masterKey: string, text: string, context: string): Promise<string> {
  const envelope = parseEnvelope(text);
  return decryptPlaintext(await stretch(masterKey, envelope.salt), envelope, context);
}

/** Tells keys apart. It is stretched like the key itself, so it is no shortcut for guessing one that a person chose. */
export async function keyFingerprint(key: string): Promise<string> {
  return (await stretch(key, Buffer.from('keyward-fingerprint-v1'))).toString('hex', 0, 4);
}
