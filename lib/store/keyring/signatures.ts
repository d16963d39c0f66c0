import { KeywardError } from '@/lib/base/errors';
import { hmacText, sameText } from '@/lib/pure/crypto/hash';
import type {
  ApiKey,
  Client,
  DeviceLogin,
  Grant,
  Group,
  Include,
  Membership,
  SecondFactor,
  Session,
  ShortKey,
  Trust,
  User,
} from '@/lib/store/db/database';
import type { Keyring } from './keyring';

interface Models {
  /** With the name of its client, so that a key check needs one signature and not two. */
  apiKey: ApiKey & { client: string | { name: string } | null };
  client: Client;
  user: User;
  secondFactor: SecondFactor;
  session: Session;
  group: Group;
  membership: Membership;
  grant: Grant;
  include: Include;
  trust: Trust;
  shortKey: ShortKey;
  deviceLogin: DeviceLogin;
}

export type SignedKind = keyof Models;

/** Every row that gives or directs access, with the fields that do. The lists and their order are a stored format. */
export const SIGNED = {
  apiKey: {
    table: 'keys',
    noun: 'API key',
    fields: [
      'id',
      'hash',
      'tier',
      'label',
      'clientId',
      'client',
      'allowedModels',
      'rateLimitOverride',
      'monitor',
      'issuedBy',
      'createdAt',
      'expiresAt',
      'revokedAt',
      'upstreams',
      'monthlyTokens',
    ],
  },
  client: { table: 'clients', noun: 'client', fields: ['id', 'name', 'project', 'environment', 'firstSeq'] },
  user: {
    table: 'users',
    noun: 'user',
    fields: [
      'id',
      'email',
      'name',
      'role',
      'passwordHash',
      'oidcSubject',
      'inviteHash',
      'inviteExpiresAt',
      'disabledAt',
      'secondFactorId',
    ],
  },
  secondFactor: {
    table: 'second_factors',
    noun: 'second factor',
    fields: ['id', 'userId', 'confirmedAt', 'lastStep', 'recoveryCodes'],
  },
  session: {
    table: 'sessions',
    noun: 'session',
    fields: ['id', 'userId', 'createdAt', 'authenticatedAt', 'lastSeenAt'],
  },
  group: { table: 'groups', noun: 'group', fields: ['id', 'name'] },
  membership: { table: 'memberships', noun: 'group membership', fields: ['id', 'groupId', 'userId'] },
  grant: {
    table: 'grants',
    noun: 'grant',
    fields: [
      'id',
      'userId',
      'groupId',
      'keyId',
      'level',
      'clientId',
      'project',
      'environment',
      'expiresAt',
      'grantedBy',
      'trustId',
      'trustName',
    ],
  },
  include: { table: 'includes', noun: 'include', fields: ['id', 'clientId', 'includedId', 'place'] },
  trust: { table: 'trusts', noun: 'trust', fields: ['id', 'name', 'ttlSeconds'] },
  shortKey: {
    table: 'short_keys',
    noun: 'short-lived key',
    fields: ['id', 'hash', 'userId', 'trustId', 'keyId', 'parentId', 'label', 'createdAt', 'expiresAt'],
  },
  deviceLogin: {
    table: 'device_logins',
    noun: 'login request',
    fields: ['id', 'codeHash', 'machine', 'ip', 'createdAt', 'expiresAt', 'userId', 'approved'],
  },
} as const satisfies { [Kind in SignedKind]: { table: string; noun: string; fields: (keyof Models[Kind])[] } };

export const SIGNED_KINDS = Object.keys(SIGNED) as SignedKind[];

export type ModelOf<Kind extends SignedKind> = Models[Kind];
type FieldOf<Kind extends SignedKind> = (typeof SIGNED)[Kind]['fields'][number];
type Stored<Value> = Value extends Date | bigint | boolean ? Value | number : Value;

/** The signed fields of a row and its signature, as Prisma or plain SQL gives them. */
export type SignedRow<Kind extends SignedKind> = { id: string; signature: string | null } & {
  [Field in keyof Models[Kind] as Field extends FieldOf<Kind> ? Field : never]: Stored<Models[Kind][Field]>;
};

/** One spelling on every database, so that a signature survives a restore into another. */
function spelled(value: unknown): string | number | null {
  if (value === null || value === undefined) return null;
  if (typeof value === 'string') return value;
  if (typeof value === 'object' && 'name' in value) return spelled(value.name);
  const number = value instanceof Uint8Array ? NaN : Number(value);
  // JSON would write it as null, which means "never" in a time.
  return Number.isFinite(number) ? number : 'not a number';
}

/** A field that is left out counts as null. */
export function signatureOf<Kind extends SignedKind>(
  { rightsKey }: Keyring,
  kind: Kind,
  row: Partial<SignedRow<Kind>>,
): string {
  if (!rightsKey)
    throw new KeywardError(
      'unavailable',
      'The keyring in the database has been replaced by an older one. Restore a backup.',
    );
  const { table, fields } = SIGNED[kind];
  const cells: unknown[] = [table];
  for (const field of fields) cells.push(spelled((row as Record<string, unknown>)[field]));
  // Grants were signed before there were trusts, and keys before there were upstreams. Those signatures must hold.
  if ((kind === 'grant' || kind === 'apiKey') && cells.at(-1) === null && cells.at(-2) === null) cells.length -= 2;
  return hmacText(rightsKey, JSON.stringify(cells));
}

export function isGenuine<Kind extends SignedKind>(keyring: Keyring, kind: Kind, row: SignedRow<Kind>): boolean {
  return typeof row.signature === 'string' && sameText(signatureOf(keyring, kind, row), row.signature);
}

const MOST_REMEMBERED = 20_000;

/**
 * `isGenuine` for a hot path. It is no cache of rights: the caller reads each row afresh, and only the HMAC is spared
 * when the key, every signed field and the signature are the same as last time.
 */
export function rememberingCheck<Kind extends SignedKind>(
  kind: Kind,
): (keyring: Keyring, row: SignedRow<Kind>) => boolean {
  const fields = [...SIGNED[kind].fields, 'signature'];
  const checked = new Map<string, unknown[]>();
  let checkedUnder: Keyring | undefined;
  return (keyring, row) => {
    if (keyring !== checkedUnder || checked.size > MOST_REMEMBERED) checked.clear();
    checkedUnder = keyring;
    const before = checked.get(row.id);
    const now = fields.map((field) => (row as Record<string, unknown>)[field]);
    if (before && before.every((cell, at) => cell === now[at] || spelled(cell) === spelled(now[at]))) return true;
    if (!isGenuine(keyring, kind, row)) return false;
    checked.set(row.id, now);
    return true;
  };
}

/** A new row with its signature. Give it every signed field that has a default in the database. */
export function signed<Kind extends SignedKind, Row extends Partial<SignedRow<Kind>>>(
  keyring: Keyring,
  kind: Kind,
  row: Row,
): Row & { signature: string } {
  return { ...row, signature: signatureOf(keyring, kind, row) };
}
