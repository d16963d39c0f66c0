import { pace } from '@/lib/base/pace';
import { ago, DAY, MINUTE } from '@/lib/base/time';
import type { Instance, Sql, SqlTime } from '@/lib/store/db/database';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';

export const SILENT_AFTER = 10 * MINUTE;

type Timed = 'startedAt' | 'seenAt' | 'turnUntil';
export type InstanceRow = Omit<Instance, Timed | 'watches'> &
  Record<'startedAt' | 'seenAt', SqlTime> & { turnUntil: SqlTime | null; watches: boolean | number };

export const INSTANCES = `SELECT id, client_id AS "clientId", actor, host, program, revision, tag, failed_tag AS "failedTag", watches,
  started_at AS "startedAt", seen_at AS "seenAt", turn_until AS "turnUntil", turn_tag AS "turnTag" FROM instances`;

export const isRunning = ({ seenAt }: InstanceRow): boolean => Date.now() - Number(seenAt) < SILENT_AFTER;

const SLICE = 1000;

export async function instancesOf(sql: Sql, clientId: string): Promise<InstanceRow[]> {
  const found: InstanceRow[] = [];
  for (let after: string | undefined = ''; after !== undefined; await pace()) {
    const text = `${INSTANCES} WHERE client_id = ? AND id > ? AND seen_at > ? ORDER BY id LIMIT ${SLICE}`;
    const rows: InstanceRow[] = await sql.all(text, [clientId, after, ago(DAY)]);
    found.push(...rows);
    after = rows[SLICE - 1]?.id;
  }
  return found;
}

export async function forgetInstances(store: Store): Promise<void> {
  const old = { seenAt: { lt: new Date(store.clock.earliestNow() - DAY) } };
  const unused = `FROM snapshots WHERE id NOT IN (SELECT tag FROM instances WHERE tag IS NOT NULL
    UNION SELECT turn_tag FROM instances WHERE turn_tag IS NOT NULL)`;
  const { orm, sql } = store.db;
  if (await orm.instance.findFirst({ where: old }))
    await write(store, (tx) => tx.orm.instance.deleteMany({ where: old }));
  if ((await sql.all(`SELECT id ${unused} LIMIT 1`)).length > 0)
    await write(store, (tx) => tx.sql.run(`DELETE ${unused}`));
}
