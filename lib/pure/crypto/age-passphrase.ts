// The passphrase stanza of the age format. The library's own runs scrypt on the event loop, for about a second.
import { randomBytes, scrypt } from 'node:crypto';
import { chacha20poly1305 } from '@noble/ciphers/chacha.js';
import { Stanza, type Identity, type Recipient } from 'age-encryption';
import { isHexKey } from './master-key';

const LABEL = Buffer.from('age-encryption.org/v1/scrypt');
/** Powers of two. 256 random bits gain nothing from age's usual 18, which takes 256 MiB. */
const WORK = { randomKey: 15, chosenKey: 18, most: 20 };

function cipherFor(passphrase: string, salt: Buffer, work: number): Promise<ReturnType<typeof chacha20poly1305>> {
  const cost = { N: 2 ** work, r: 8, p: 1, maxmem: 2 ** (work + 11) + 2 ** 20 };
  return new Promise((resolve, reject) =>
    scrypt(passphrase, Buffer.concat([LABEL, salt]), 32, cost, (error, key) =>
      error ? reject(error) : resolve(chacha20poly1305(key, new Uint8Array(12))),
    ),
  );
}

export function byPassphrase(passphrase: string): Recipient & Identity {
  return {
    async wrapFileKey(fileKey) {
      const salt = randomBytes(16);
      const work = isHexKey(passphrase) ? WORK.randomKey : WORK.chosenKey;
      const body = (await cipherFor(passphrase, salt, work)).encrypt(fileKey);
      return [new Stanza(['scrypt', salt.toString('base64').replaceAll('=', ''), String(work)], body)];
    },
    async unwrapFileKey([stanza, ...others]) {
      const [type, salt = '', work = ''] = stanza?.args ?? [];
      if (!stanza || others.length > 0 || type !== 'scrypt' || !(Number(work) <= WORK.most)) return null;
      return (await cipherFor(passphrase, Buffer.from(salt, 'base64'), Number(work))).decrypt(stanza.body);
    },
  };
}
