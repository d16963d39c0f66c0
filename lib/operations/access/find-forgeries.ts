import type { SignedKind } from '@/lib/store/db/models';
import { isGenuine, SIGNED_KINDS, type SignedRow } from '@/lib/store/keyring/signatures';
import { nextSigned, selectSigned, walkSigned } from '@/lib/store/keyring/signed-columns';
import { isNewForgery, noteForgery, toForgery, type Forgery } from '@/lib/store/rights/forgery';
import type { Store } from '@/lib/store/store';

/** Where a walk over the signed tables has got to in each. A table that is absent starts from its first row. */
export type Cursors = Partial<Record<SignedKind, string>>;

function forgedAmong<Kind extends SignedKind>({ keyring }: Store, kind: Kind, rows: SignedRow<Kind>[]): Forgery[] {
  return rows.filter((row) => !isGenuine(keyring, kind, row)).map((row) => toForgery(kind, row));
}

async function missingSecondFactors({ db }: Store): Promise<Forgery[]> {
  const rows = await db.sql.all<{ id: string; email: string }>(
    `SELECT u.second_factor_id AS id, u.email FROM users u LEFT JOIN second_factors f ON f.id = u.second_factor_id
     WHERE u.second_factor_id IS NOT NULL AND f.id IS NULL LIMIT 100`,
  );
  return rows.map(({ id, email }) => toForgery('secondFactor', { id, name: `of ${email}` }));
}

/** Checks every signed row. */
export async function* walkForgeries(store: Store): AsyncGenerator<Forgery> {
  for await (const [kind, rows] of walkSigned(store.db.sql)) yield* forgedAmong(store, kind, rows);
  yield* await missingSecondFactors(store);
}

/** Checks the next rows of each table, and returns the forgeries. Those that are news to this process are recorded. */
export async function sweepForgeries(store: Store, cursors: Cursors, limit: number): Promise<Forgery[]> {
  const found = await missingSecondFactors(store);
  for (const kind of SIGNED_KINDS) {
    const rows = await nextSigned(store.db.sql, kind, cursors[kind], limit);
    cursors[kind] = rows.length < limit ? undefined : rows.at(-1)?.id;
    found.push(...forgedAmong(store, kind, rows));
  }
  for (const forgery of found) if (isNewForgery(store, forgery)) await noteForgery(store, forgery);
  return found;
}

/** For the overview: what a look at the start of each table finds, and what was met before and is still forged. */
export async function listKnownForgeries(store: Store): Promise<Forgery[]> {
  const found = await sweepForgeries(store, {}, 200);
  for (const [name, { kind, id }] of store.forgeries) {
    if (found.some((forgery) => forgery.kind === kind && forgery.id === id)) continue;
    const rows = await selectSigned(store.db.sql, kind, 'WHERE r.id = ?', [id]);
    if (forgedAmong(store, kind, rows).length === 0) store.forgeries.delete(name);
  }
  return [...store.forgeries.values()];
}
