import { generateKeyPairSync, randomBytes } from 'node:crypto';

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

/** RFC 4251 strings: each with its length in front. */
function strings(...items: (Buffer | string)[]): Buffer {
  return Buffer.concat(items.flatMap((item) => [uint32(Buffer.byteLength(item)), Buffer.from(item)]));
}

/** An unencrypted Ed25519 private key file, laid out as in OpenSSH's PROTOCOL.key. */
export function newSshKeyFile(): string {
  const { d = '', x = '' } = generateKeyPairSync('ed25519').privateKey.export({ format: 'jwk' });
  const seed = Buffer.from(d, 'base64url');
  const publicKey = Buffer.from(x, 'base64url');
  const check = randomBytes(4);
  const secret = Buffer.concat([
    check,
    check,
    strings('ssh-ed25519', publicKey, Buffer.concat([seed, publicKey]), 'keyward'),
  ]);
  const padding = Buffer.from(Array.from({ length: (8 - (secret.length % 8)) % 8 }, (_, index) => index + 1));
  const file = Buffer.concat([
    Buffer.from('openssh-key-v1\0'),
    strings('none', 'none', ''),
    uint32(1),
    strings(strings('ssh-ed25519', publicKey), Buffer.concat([secret, padding])),
  ]);
  const armour = (edge: string): string => `-----${edge} OPENSSH PRIVATE KEY-----\n`;
  return armour('BEGIN') + file.toString('base64').replace(/.{1,70}/g, '$&\n') + armour('END');
}
