import { hmacText, sameText } from '@/lib/pure/crypto/hash';
import { type ModelOf, SIGNED, type SignedKind } from '@/lib/store/db/models';
import { type Keyring, olderKeyring } from './keyring';

export const SIGNED_KINDS = Object.keys(SIGNED) as SignedKind[];

type FieldOf<Kind extends SignedKind> = (typeof SIGNED)[Kind]['fields'][number];
type Stored<Value> = Value extends Date | bigint | boolean ? Value | number : Value;

/** The signed fields of a row and its signature, as Prisma or plain SQL gives them. */
export type SignedRow<Kind extends SignedKind> = { id: string; signature: string | null } & {
  [Field in keyof ModelOf<Kind> as Field extends FieldOf<Kind> ? Field : never]: Stored<ModelOf<Kind>[Field]>;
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
  if (!rightsKey) throw olderKeyring();
  const { table, fields, cuts } = SIGNED[kind];
  const cells = fields.map((field) => spelled((row as Record<string, unknown>)[field]));
  const end = cuts.find((cut) => cells.slice(cut).every((cell) => cell === null));
  return hmacText(rightsKey, JSON.stringify([table, ...cells.slice(0, end)]));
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

/** A client by what its signature covers. Work on it goes by its id, since a name could be swapped meanwhile. */
export type KnownClient = SignedRow<'client'>;
