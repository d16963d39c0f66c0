import { randomBytes } from 'node:crypto';
import { KeywardError } from '@/lib/base/errors';

export interface DataKey {
  readonly version: number;
  readonly createdAt: string;
  /** Null once destroyed. The entry stays, so that its version is never used again. */
  readonly bytes: Buffer | null;
}

/** Immutable, so that a change holds only once it has been stored. */
export interface Keyring {
  readonly current: number;
  readonly dataKeys: readonly DataKey[];
  /** Each signs the events from `fromSeq` until the next takes over. */
  readonly auditKeys: readonly { fromSeq: number; bytes: Buffer }[];
  readonly sessionKey: Buffer;
  /** Signs the rows that give access. Null until the upgrade has signed those of a release that had none. */
  readonly rightsKey: Buffer | null;
  /** A digest goes through all of them in order. Empty until the upgrade of a release that had none. */
  readonly digestKeys: readonly Buffer[];
}

/** A key from the config file's `encryptionKeys`. */
export interface OfferedKey {
  version: number;
  bytes: Buffer;
}

const newKey = (): Buffer => randomBytes(32);
const entry = ({ version, bytes }: OfferedKey): DataKey => ({ version, bytes, createdAt: new Date().toISOString() });

export function createKeyring(first: OfferedKey = { version: 1, bytes: newKey() }): Keyring {
  return {
    current: first.version,
    dataKeys: [entry(first)],
    auditKeys: [{ fromSeq: 1, bytes: newKey() }],
    sessionKey: newKey(),
    rightsKey: newKey(),
    digestKeys: [newKey()],
  };
}

export function withNewDigestKey(keyring: Keyring): Keyring {
  return { ...keyring, digestKeys: [...keyring.digestKeys, newKey()] };
}

export function findDataKey(keyring: Keyring, version: number): DataKey | undefined {
  return keyring.dataKeys.find((key) => key.version === version);
}

export function stateOf(keyring: Keyring, key: DataKey): 'current' | 'retired' | 'destroyed' {
  if (key.version === keyring.current) return 'current';
  return key.bytes ? 'retired' : 'destroyed';
}

export function nextVersion(keyring: Keyring): number {
  return Math.max(...keyring.dataKeys.map((key) => key.version)) + 1;
}

export function withNewCurrentKey(keyring: Keyring): Keyring {
  const version = nextVersion(keyring);
  return { ...keyring, current: version, dataKeys: [...keyring.dataKeys, entry({ version, bytes: newKey() })] };
}

export function withCurrentKey(keyring: Keyring, version: number): Keyring {
  if (!findDataKey(keyring, version)?.bytes)
    throw new KeywardError('conflict', `Data key v${version} has been destroyed, so nothing can return to it.`);
  return { ...keyring, current: version };
}

export function withKeyDestroyed(keyring: Keyring, version: number): Keyring {
  if (!findDataKey(keyring, version)) throw new KeywardError('not_found', `There is no data key v${version}.`);
  if (version === keyring.current) throw new KeywardError('conflict', `Data key v${version} is current. Rotate first.`);
  return {
    ...keyring,
    dataKeys: keyring.dataKeys.map((key) => (key.version === version ? { ...key, bytes: null } : key)),
  };
}

/** For when the keyring itself was exposed: nothing in the result lets its old reader decrypt, sign in, sign or test a guess. */
export function withEveryKeyReplaced(keyring: Keyring, nextSeq: number): Keyring {
  const rotated = withNewDigestKey(withNewCurrentKey(keyring));
  return {
    ...keyring.dataKeys.reduce((next, key) => withKeyDestroyed(next, key.version), rotated),
    auditKeys: [...keyring.auditKeys, { fromSeq: nextSeq, bytes: newKey() }],
    sessionKey: newKey(),
    rightsKey: newKey(),
  };
}

/** Returns the same keyring when the offer holds nothing new, so that a restart does not undo a rollback. */
export function withOfferedKeys(keyring: Keyring, offered: readonly OfferedKey[]): Keyring {
  for (const { version, bytes } of offered) {
    if (findDataKey(keyring, version)?.bytes?.equals(bytes) === false) {
      throw new KeywardError(
        'refused',
        `encryptionKeys gives v${version} other bytes than the keyring has for it. Remove it or number it above v${nextVersion(keyring) - 1}.`,
      );
    }
  }
  const fresh = offered.filter((key) => !findDataKey(keyring, key.version));
  const [first] = offered;
  if (!first || fresh.length === 0) return keyring;
  return {
    ...keyring,
    current: fresh.includes(first) ? Math.max(first.version, keyring.current) : keyring.current,
    dataKeys: [...keyring.dataKeys, ...fresh.map(entry)].sort((left, right) => left.version - right.version),
  };
}

export function auditKeyFor(keyring: Keyring, seq: number): Buffer {
  const key = keyring.auditKeys.findLast((candidate) => candidate.fromSeq <= Math.max(seq, 1));
  if (!key) throw new KeywardError('malformed', 'The keyring has no audit key.');
  return key.bytes;
}

/** For a key that the upgrade has made, and that is missing again. */
export function olderKeyring(): KeywardError {
  return new KeywardError(
    'unavailable',
    'The keyring in the database has been replaced by an older one. Restore a backup.',
  );
}
