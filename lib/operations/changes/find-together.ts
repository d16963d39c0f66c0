import { batchedLookUp } from '@/lib/base/async';
import type { Find } from '@/lib/operations/secrets/client-view';
import { currentVersions, openVersionPlaintext, type VersionRow } from '@/lib/operations/secrets/versions';
import { among, where } from '@/lib/store/db/sql';
import type { Opened } from '@/lib/store/keyring/seal-value';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Transaction } from '@/lib/store/transaction';

const INLINE_BYTES = 4096;
/** For all the views together. Each name counts as much as a short value. */
const MOST_BYTES = 16 * 1024 * 1024;

/** The views need more than may be held at once. */
export class TooMuchTogether extends Error {}

type Listed = Omit<VersionRow, 'value'> & { place: string; value: string | null };

/**
 * For the views of many clients at once. They share their queries, and each value is read and decrypted only once.
 * Of a view's `homes`, the first that has a name wins.
 */
export function findTogether(tx: Transaction): (homes: KnownClient[]) => Find<VersionRow> {
  const known = new Map<string, Promise<{ row: VersionRow; opened: Opened } | undefined>>();
  let bytes = 0;
  function count(more: number): void {
    if ((bytes += more) > MOST_BYTES) throw new TooMuchTogether();
  }

  const lookUp = batchedLookUp('place', async (places) => {
    const parts = (at: number): string[] => [...new Set(places.map((place) => place.split('/')[at] ?? ''))];
    const [conditions, parameters] = where(
      ['s.deleted_at IS NULL'],
      among('s.client_id', parts(0)),
      among('s.name', parts(1)),
    );
    const rows = await tx.sql.all<Omit<Listed, 'place'> & { size: number }>(
      `SELECT v.id, v.client_id AS "clientId", v.name, v.version, v.template, octet_length(v.value) AS size,
         CASE WHEN octet_length(v.value) <= ${INLINE_BYTES} THEN v.value END AS value FROM secrets s
       JOIN client_secrets v ON v.client_id = s.client_id AND v.name = s.name AND v.version = s.version ${conditions}`,
      parameters,
    );
    return rows.map((row) => ({ ...row, place: `${row.clientId}/${row.name}` }));
  });

  async function read(home: KnownClient, name: string): Promise<{ row: VersionRow; opened: Opened } | undefined> {
    count(256);
    const listed = await lookUp(`${home.id}/${name}`);
    if (!listed) return undefined;
    count(listed.size);
    const { value } = listed;
    const row =
      value === null ? (await currentVersions(tx.sql, home.id, ['s.name = ?', name]))[0] : { ...listed, value };
    return row && { row, opened: openVersionPlaintext(tx.keyring, row) };
  }

  function once(home: KnownClient, name: string): ReturnType<typeof read> {
    const place = `${home.id}/${name}`;
    if (!known.has(place)) known.set(place, read(home, name));
    return known.get(place) as ReturnType<typeof read>;
  }

  return (homes) => async (names) => {
    const asked = names.map((name) => homes.map((home) => once(home, name)));
    // Every query must have ended before an error ends the transaction.
    await Promise.allSettled(asked.flat());
    return (await Promise.all(asked.map((inHomes) => Promise.all(inHomes)))).flatMap((inHomes) => {
      const at = inHomes.findIndex(Boolean);
      const found = inHomes[at];
      return found ? [{ home: homes[at] as KnownClient, ...found }] : [];
    });
  };
}
