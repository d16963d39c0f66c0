import { chunks } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { pace } from '@/lib/base/pace';
import { listedUpstreams } from '@/lib/operations/keys/key-record';
import { scan } from '@/lib/store/db/scan';
import { among, where } from '@/lib/store/db/sql';
import { isGenuine } from '@/lib/store/keyring/signatures';
import { selectSigned } from '@/lib/store/keyring/signed-columns';
import type { Reach } from '@/lib/store/rights/reach';
import { updateSigned } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { findUpstream, sealedUpstream } from './upstream-row';

const KEYS_AT_ONCE = 50;

const stored = (listed: [string, unknown][]): string | null =>
  listed.length > 0 ? JSON.stringify(Object.fromEntries(listed)) : null;

export function requireChoosesUpstreams({ whole }: Reach): void {
  if (!whole) throw new KeywardError('forbidden', 'Only an admin chooses a key’s upstreams.', { field: 'upstreams' });
}

/** A key's `upstreams`, as it is stored. */
export async function chooseUpstreams(tx: Transaction, reach: Reach, names: string[]): Promise<string | null> {
  const listed: [string, string][] = [];
  for (const name of new Set(names.toSorted())) {
    requireChoosesUpstreams(reach);
    const row = await findUpstream(tx.orm, name);
    listed.push([sealedUpstream.plaintext(tx.keyring, row).name, row.id]);
  }
  return stored(listed);
}

/** After a deletion, which has ended the right already. If a crash cuts this short, a key shows a name that gives nothing. */
export async function takeFromKeys(store: Store, upstreamId: string): Promise<void> {
  const { sql } = store.db;
  await scan(sql, { table: 'keys', column: 'id', order: 'ASC', step: 2000 }, Infinity, async (range) => {
    const [conditions, parameters] = where(range('id'), ['upstreams LIKE ?', `%"${upstreamId}"%`]);
    const found = await sql.all<{ id: string }>(`SELECT id FROM "keys" ${conditions}`, parameters);
    for (const some of chunks(found, KEYS_AT_ONCE)) {
      await write(store, async (tx) => {
        const ids = some.map(({ id }) => id);
        for (const key of await selectSigned(tx.sql, 'apiKey', ...where(among('r.id', ids)))) {
          const upstreams = stored([...listedUpstreams(key.upstreams)].filter(([, id]) => id !== upstreamId));
          if (isGenuine(tx.keyring, 'apiKey', key)) await updateSigned(tx, 'apiKey', key, { upstreams });
          await pace(true);
        }
      });
    }
    return [];
  });
}
