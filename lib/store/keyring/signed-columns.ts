import type { Sql, SqlValue } from '@/lib/store/db/database';
import { SIGNED, type SignedKind } from '@/lib/store/db/models';
import { updateColumn, where } from '@/lib/store/db/sql';
import type { Keyring } from './keyring';
import { isGenuine, signatureOf, SIGNED_KINDS, type SignedRow } from './signatures';

const SIGNED_BATCH = 1000;

/** The columns that it takes to check a row, from a table that the query calls `alias`. */
export function signedColumns(kind: SignedKind, alias: string): string {
  return [...SIGNED[kind].fields, 'signature']
    .map((field) =>
      field === 'client'
        ? `(SELECT c.name FROM clients c WHERE c.id = ${alias}.client_id) AS client`
        : `${alias}."${field.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`)}" AS "${field}"`,
    )
    .join(', ');
}

const SELECTIONS = Object.fromEntries(
  SIGNED_KINDS.map((kind) => [kind, `SELECT ${signedColumns(kind, 'r')} FROM "${SIGNED[kind].table}" r`]),
);

/** Rows with what it takes to check them. `rest` follows the table, which it calls `r`. */
export function selectSigned<Kind extends SignedKind>(
  sql: Sql,
  kind: Kind,
  rest: string,
  parameters: SqlValue[] = [],
): Promise<SignedRow<Kind>[]> {
  return sql.all(`${SELECTIONS[kind]} ${rest}`, parameters);
}

/** The next rows after an id, or the first. Fewer than `limit` means that the table is done. */
export function nextSigned<Kind extends SignedKind>(
  sql: Sql,
  kind: Kind,
  afterId: string | undefined,
  limit = SIGNED_BATCH,
): Promise<SignedRow<Kind>[]> {
  // Not `id > ''` for the first, which would pass over a row whose id is empty.
  const [conditions, parameters] = where(afterId !== undefined && ['r.id > ?', afterId]);
  return selectSigned(sql, kind, `${conditions} ORDER BY r.id LIMIT ${limit}`, parameters);
}

/** Every signed row, in batches of one kind. */
export async function* walkSigned(sql: Sql): AsyncGenerator<[SignedKind, SignedRow<SignedKind>[]]> {
  for (const kind of SIGNED_KINDS) {
    let rows = await nextSigned(sql, kind, undefined);
    for (; rows.length > 0; rows = await nextSigned(sql, kind, rows.at(-1)?.id)) yield [kind, rows];
  }
}

export async function storeSignatures<Kind extends SignedKind>(
  sql: Sql,
  keyring: Keyring,
  kind: Kind,
  rows: SignedRow<Kind>[],
): Promise<void> {
  await updateColumn(
    sql,
    SIGNED[kind].table,
    'signature',
    rows.map((row) => [row.id, signatureOf(keyring, kind, row)]),
  );
}

/** Moves every signature to a new key. A forged row stays forged. */
export async function replaceSignatures(sql: Sql, before: Keyring, after: Keyring): Promise<void> {
  for await (const [kind, rows] of walkSigned(sql)) {
    const genuine = rows.filter((row) => isGenuine(before, kind, row));
    await storeSignatures(sql, after, kind, genuine);
  }
}
