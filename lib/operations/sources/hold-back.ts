// A restore changes every export, and programs that watch would restart onto passwords that have since been retired.
import { batched } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import type { SqlTime } from '@/lib/store/db/database';
import { placeholders } from '@/lib/store/db/sql';
import { readPause } from '@/lib/store/pause';
import { oncePerStore, type Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { reloadSource } from './source-row';
import { isRecent, tryPublished } from './try-published';

interface Found {
  id: string;
  name: string;
  /** The source's client, or one that includes it. */
  reader: string;
  checkedAt: SqlTime | null;
  heldBack: boolean | number | null;
}

/** One change wakes every program that watches, so they share a query. */
const sourcesOf = oncePerStore(({ db }) =>
  batched(async (clientIds: string[]) => {
    const ids = [...new Set(clientIds)];
    const columns = 's.id, s.name, s.checked_at AS "checkedAt", s.held_back AS "heldBack"';
    const among = `IN (${placeholders(ids.length)}) AND s.rotated_at IS NOT NULL`;
    const rows = await db.sql.all<Found>(
      `SELECT ${columns}, s.client_id AS reader FROM sources s WHERE s.client_id ${among} UNION ALL
       SELECT ${columns}, i.client_id FROM sources s JOIN includes i ON i.included_id = s.client_id WHERE i.client_id ${among}`,
      [...ids, ...ids],
    );
    return clientIds.map((id) => rows.filter(({ reader }) => reader === id));
  }),
);

/** For a caller who has other values of this client. A password is tried first if it has not been since the start. */
export async function refuseIfHeldBack(store: Store, clientId: string): Promise<void> {
  for (const found of await sourcesOf(store)(clientId)) {
    if (await readPause(store.db))
      throw new KeywardError(
        'unavailable',
        `Changes are held back, because Keyward is paused and cannot try the password of the source ${found.name}. An admin can resume it.`,
      );
    const isKnown = isRecent(Infinity, found.checkedAt === null ? null : new Date(found.checkedAt));
    const { heldBack } = isKnown ? found : await tryPublished(store, await reloadSource(store.db, found));
    if (heldBack)
      throw new KeywardError(
        'unavailable',
        `Changes are held back, because the published password of the source ${found.name} does not log in. An admin can rotate it.`,
      );
  }
}

/** After a restore, a password is held back until it has been seen to log in. */
export async function doubtPasswords({ orm }: Transaction): Promise<void> {
  await orm.source.updateMany({ where: { rotatedAt: { not: null } }, data: { heldBack: true, checkedAt: null } });
}
