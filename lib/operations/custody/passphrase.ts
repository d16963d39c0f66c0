import fs from 'node:fs';
import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { readBytes, readText } from '@/lib/base/files';
import { openEncPlaintext, sealEncValue, type Factors } from '@/lib/pure/crypto/enc-value';
import { defaultSshKey } from './places';

export interface PassphraseOrigins {
  fromEnvironment?: string;
  file?: string;
  /** The path of the SSH key, or '' for a passphrase alone. */
  sshKey?: string;
  /** Absent without a terminal. */
  ask?: (prompt: string) => Promise<string>;
}

/** Opens `enc://` values. The passphrase is asked for once, when first needed, and lives only in this closure. */
export interface Unlocker {
  plaintext(value: string, what: string): Promise<string>;
  /** Under the factors that have opened a value before. */
  protect(plaintext: string): string;
}

/** Spaces belong to a passphrase. Line ends do not. */
export function readPassphraseFile(file: string): string {
  const passphrase = readText(file).replace(/[\r\n]+$/, '');
  if (!passphrase) throw new KeywardError('passphrase_required', `A passphrase is needed, and ${file} is empty.`);
  return passphrase;
}

/** With no choice made, the default key if it is there, and then none. */
function sshKeysToTry(chosen: string | undefined): (Buffer | undefined)[] {
  if (chosen !== undefined) return [chosen ? readBytes(chosen) : undefined];
  return fs.existsSync(defaultSshKey()) ? [readBytes(defaultSshKey()), undefined] : [undefined];
}

export function createUnlocker({ fromEnvironment, file, sshKey, ask }: PassphraseOrigins): Unlocker {
  let passphrase = fromEnvironment;
  let proven: Factors | undefined;
  return {
    async plaintext(value, what) {
      passphrase ||= file ? readPassphraseFile(file) : await ask?.('Passphrase: ');
      if (!passphrase)
        throw new KeywardError(
          'passphrase_required',
          `A passphrase is needed to open ${what}. Run this on a terminal, or give --passphrase-file.`,
        );
      for (const key of sshKeysToTry(sshKey)) {
        try {
          const plaintext = openEncPlaintext({ passphrase, sshKey: key }, value);
          proven ??= { passphrase, sshKey: key };
          return plaintext;
        } catch (error) {
          if (isKeywardError(error, 'malformed'))
            throw new KeywardError('malformed', `Cannot open ${what}. ${error.message} Put back a good copy.`);
        }
      }
      const tried =
        sshKey === ''
          ? 'no SSH key'
          : (sshKey ?? `${defaultSshKey()}${fs.existsSync(defaultSshKey()) ? '' : ', which does not exist'}`);
      throw new KeywardError(
        'refused',
        `Cannot open ${what}: wrong passphrase or SSH key (tried ${tried}). Check both, and --ssh-key.`,
      );
    },
    protect(plaintext) {
      if (!proven) throw new KeywardError('passphrase_required', 'A passphrase is needed.');
      return sealEncValue(proven, plaintext);
    },
  };
}
