import { KeywardError } from '@/lib/base/errors';
import { openPlaintextUnderMasterKey, type MasterSeal } from '@/lib/pure/crypto/master-key';
import type { Sql } from '@/lib/store/db/database';
import { tableNames } from '@/lib/store/db/sql';
import { stateOf, type Keyring } from './keyring';

const CONTEXT = 'keyring';
/** Format 1 has no rights key, and format 2 no digest keys. An older release would drop them, so it refuses a newer one. */
const FORMAT = 3;

interface Stored {
  format: number;
  current: number;
  dataKeys: { version: number; state: string; createdAt: string; key: string | null }[];
  auditKeys: { fromSeq: number; key: string }[];
  sessionKey: string;
  rightsKey?: string;
  digestKeys?: string[];
}

export interface SealedKeyring {
  revision: number;
  value: string;
}

export function sealKeyring(keyring: Keyring, seal: MasterSeal): string {
  const stored: Stored = {
    format: keyring.digestKeys.length > 0 ? FORMAT : keyring.rightsKey ? 2 : 1,
    current: keyring.current,
    dataKeys: keyring.dataKeys.map((key) => ({
      version: key.version,
      state: stateOf(keyring, key),
      createdAt: key.createdAt,
      key: key.bytes?.toString('base64') ?? null,
    })),
    auditKeys: keyring.auditKeys.map(({ fromSeq, bytes }) => ({ fromSeq, key: bytes.toString('base64') })),
    sessionKey: keyring.sessionKey.toString('base64'),
    rightsKey: keyring.rightsKey?.toString('base64'),
    digestKeys: keyring.digestKeys.map((key) => key.toString('base64')),
  };
  return seal(JSON.stringify(stored), CONTEXT);
}

export async function openKeyring(masterKey: string, value: string): Promise<Keyring> {
  const stored = JSON.parse(await openPlaintextUnderMasterKey(masterKey, value, CONTEXT)) as Stored;
  if (stored.format > FORMAT)
    throw new KeywardError('refused', 'The keyring was written by a newer Keyward. Upgrade Keyward.');
  const decode = (key: string): Buffer => Buffer.from(key, 'base64');
  return {
    current: stored.current,
    dataKeys: stored.dataKeys.map(({ version, createdAt, key }) => ({
      version,
      createdAt,
      bytes: key ? decode(key) : null,
    })),
    auditKeys: stored.auditKeys.map(({ fromSeq, key }) => ({ fromSeq, bytes: decode(key) })),
    sessionKey: decode(stored.sessionKey),
    rightsKey: stored.rightsKey ? decode(stored.rightsKey) : null,
    digestKeys: stored.digestKeys?.map(decode) ?? [],
  };
}

export async function readSealedKeyring(sql: Sql): Promise<SealedKeyring | undefined> {
  const [row] = await sql.all<SealedKeyring>(
    'SELECT s.keyring_revision AS revision, k.value FROM keyring k CROSS JOIN state s',
  );
  return row;
}

/** For a database that may not have been migrated yet. */
export async function findSealedKeyring(sql: Sql): Promise<SealedKeyring | undefined> {
  const names = await tableNames(sql);
  return names.includes('keyring') && names.includes('state') ? readSealedKeyring(sql) : undefined;
}
