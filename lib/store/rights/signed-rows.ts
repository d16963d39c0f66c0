import { givenIn } from '@/lib/base/changes';
import { rowsOf, type ModelOf, type SignedKind } from '@/lib/store/db/models';
import { isGenuine, signed, type SignedRow } from '@/lib/store/keyring/signatures';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { forgedError, noteForgery, toForgery } from './forgery';

/** Outside a transaction: whether a row may be believed. One that may not is recorded. */
export async function checkGenuine<Kind extends SignedKind>(
  store: Store,
  kind: Kind,
  row: SignedRow<Kind>,
): Promise<boolean> {
  if (isGenuine(store.keyring, kind, row)) return true;
  await noteForgery(store, toForgery(kind, row));
  return false;
}

export async function keepGenuine<Kind extends SignedKind, Row extends SignedRow<Kind>>(
  store: Store,
  kind: Kind,
  rows: Row[],
): Promise<Row[]> {
  const forged = new Set(rows.filter((row) => !isGenuine(store.keyring, kind, row)));
  for (const row of forged) await noteForgery(store, toForgery(kind, row));
  return rows.filter((row) => !forged.has(row));
}

/** Inside a transaction, which a forged row ends. */
export function requireGenuine<Kind extends SignedKind, Row extends SignedRow<Kind>>(
  { keyring }: Transaction,
  kind: Kind,
  row: Row,
): Row {
  if (isGenuine(keyring, kind, row)) return row;
  throw forgedError(toForgery(kind, row));
}

type Changes<Kind extends SignedKind> = Partial<ModelOf<Kind>>;

/** Signs a row as it is after these changes, whatever it was before. The caller answers for every field that it leaves. */
export async function overwriteSigned<Kind extends SignedKind, Row extends SignedRow<Kind>>(
  tx: Transaction,
  kind: Kind,
  row: Row,
  changes: Changes<Kind>,
): Promise<Row> {
  const after = signed(tx.keyring, kind, withChanges(row, changes));
  // A key's `client` is signed with it, but is no column.
  await rowsOf(tx.orm, kind).updateMany({
    where: { id: row.id },
    data: { ...changes, client: undefined, signature: after.signature },
  });
  return after;
}

function withChanges<Row extends object>(row: Row, changes: object): Row {
  return { ...row, ...givenIn(changes) };
}

/**
 * The way to change a signed row. What is signed is the checked row with these changes, never what the database holds
 * afterwards. A forged row is refused, unless the changes put back just what was signed.
 */
export function updateSigned<Kind extends SignedKind, Row extends SignedRow<Kind>>(
  tx: Transaction,
  kind: Kind,
  row: Row,
  changes: Changes<Kind>,
): Promise<Row> {
  if (!isGenuine(tx.keyring, kind, withChanges(row, changes))) requireGenuine(tx, kind, row);
  return overwriteSigned(tx, kind, row, changes);
}
