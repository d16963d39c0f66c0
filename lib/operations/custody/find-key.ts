import fs from 'node:fs';
import path from 'node:path';
import { KeywardError } from '@/lib/base/errors';
import { createFile, isReadableByOthers, makePrivateFolder, readText } from '@/lib/base/files';
import { shellWord } from '@/lib/base/text';
import { isEncValue } from '@/lib/pure/crypto/enc-value';
import { isHexKey, newHexKey, normalizeKeyText, SHORTEST_MASTER_KEY } from '@/lib/pure/crypto/master-key';
import type { Custody } from './custody';
import { COMMAND_SOURCE, keyCommandPlaintext } from './key-command';

const KINDS = {
  master: {
    name: 'master key',
    variable: 'KEYWARD_MASTER_KEY',
    option: 'masterKeyFile',
    flag: '--master-key-file',
    docker: 'keyward_master_key',
    place: 'masterKey',
  },
  database: {
    name: 'database key',
    variable: 'KEYWARD_DB_KEY',
    option: 'dbKeyFile',
    flag: '--db-key-file',
    docker: 'keyward_db_key',
    place: 'databaseKey',
  },
} as const;

export type KeyKind = keyof typeof KINDS;

export interface HeldKey {
  text: string;
  /** A path, or words that name another origin. */
  origin: string;
  file: string | undefined;
  /** It lies in the data directory under its usual name, so Keyward may replace it. */
  owned: boolean;
  /** It is stored as an `enc://` value. */
  protected: boolean;
}

/** Public, and so no protection at all. */
export const DEV_KEY: HeldKey = {
  text: 'keyward-dev-master-key-public-and-not-secret',
  origin: 'the public key of --dev',
  file: undefined,
  owned: false,
  protected: false,
};

async function toKey(custody: Custody, kind: KeyKind, stored: string, origin: string, file?: string): Promise<HeldKey> {
  const { name, place } = KINDS[kind];
  const isProtected = isEncValue(stored.trim());
  const text = normalizeKeyText(isProtected ? await custody.unlocker.plaintext(stored.trim(), origin) : stored);
  const refuse = (problem: string): KeywardError =>
    new KeywardError('refused', `${origin} ${problem}. Put the ${name} there; nothing was changed.`);
  if (!text) throw refuse('is empty');
  if (kind === 'database' && !isHexKey(text))
    throw refuse(`holds ${text.length} characters that are not the 64 hex digits of a ${name}`);
  if (text.length < SHORTEST_MASTER_KEY)
    throw refuse(`holds ${text.length} characters, and a ${name} has at least ${SHORTEST_MASTER_KEY}`);
  return { text, origin, file, owned: file === custody.places[place], protected: isProtected };
}

export function permissionProblem(file: string): string | undefined {
  return isReadableByOthers(file)
    ? `${file} can be read by other users. Mend it with: chmod 600 ${shellWord(file)}`
    : undefined;
}

export async function readKeyFile(custody: Custody, kind: KeyKind, file: string): Promise<HeldKey> {
  const stored = readText(file);
  const problem = permissionProblem(file);
  if (problem) custody.log.warn({ file }, problem);
  return toKey(custody, kind, stored, file, file);
}

/** The first origin that is there wins, even if it turns out to be wrong. */
export async function findKey(custody: Custody, kind: KeyKind): Promise<HeldKey | undefined> {
  const { variable, option, docker, place } = KINDS[kind];
  const fromEnvironment = custody.environment[variable];
  if (fromEnvironment) return toKey(custody, kind, fromEnvironment, `the environment variable ${variable}`);
  const command = kind === 'master' ? custody.options.masterKeyCommand : undefined;
  if (command !== undefined)
    return toKey(custody, kind, await (custody.commandOutput ??= keyCommandPlaintext(command)), COMMAND_SOURCE);
  const named = custody.options[option];
  const file = named
    ? path.resolve(named)
    : [path.join(custody.dockerSecrets, docker), custody.places[place]].find((candidate) => fs.existsSync(candidate));
  return file === undefined ? undefined : readKeyFile(custody, kind, file);
}

/** What to store for a new key, so that it is protected if `like` is. */
export function keyFileContent(custody: Custody, key: string, like: HeldKey | undefined): string {
  return like?.protected ? custody.unlocker.protect(key) : key;
}

/** Only for when there is no data yet. If another process is doing the same, both end with one key. */
export function generateKey(custody: Custody, kind: KeyKind, like?: HeldKey): Promise<HeldKey> {
  const file = custody.places[KINDS[kind].place];
  makePrivateFolder(custody.places.dataDir);
  createFile(file, keyFileContent(custody, newHexKey(), like));
  return readKeyFile(custody, kind, file);
}

export function missingKey(custody: Custody, kind: KeyKind, needer: string): KeywardError {
  const { name, flag, place } = KINDS[kind];
  return new KeywardError(
    'refused',
    `The ${name} is missing: ${custody.places[place]} does not exist, and ${needer} needs it. Put the file back or give ${flag}. A new key would not open it, so nothing was changed.`,
  );
}
