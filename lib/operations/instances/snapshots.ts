import { chunks } from '@/lib/base/async';
import { pace } from '@/lib/base/pace';
import { tagOf } from '@/lib/operations/fetching/export-secrets';
import { digestsNow } from '@/lib/operations/values/digests-now';
import type { Snapshot, Sql } from '@/lib/store/db/database';
import { insertRows, selectAmong } from '@/lib/store/db/sql';
import type { ClientState } from '@/lib/store/rights/find-client';
import type { SqlTransaction } from '@/lib/store/transaction';
import type { InstanceRow } from './instance-row';

// A revision's number does not say which values it had. So the digests of an export are kept while an instance has it.

/** It can only be taken while that export is the current one. Without it, an instance counts as behind. */
export async function takeSnapshot(
  tx: SqlTransaction,
  client: Pick<ClientState, 'id' | 'revision' | 'updatedAt'>,
  tag: string | undefined,
): Promise<void> {
  if (tag !== tagOf(client, 'json') || (await tx.sql.all('SELECT id FROM snapshots WHERE id = ?', [tag])).length > 0)
    return;
  const now = (await digestsNow(tx, [client]))(client.id);
  const digests = [...now.values()].map(({ digest }) => digest);
  await insertRows(
    tx.sql,
    'snapshots',
    ['id', 'client_id', 'names', 'digests'],
    [[tag, client.id, [...now.keys()].join(), digests.join()]],
  );
}

/** What `judge` says of the digests, by name, that each of these instances has. It is asked once for each export. */
export async function judgeSnapshots<Verdict>(
  sql: Sql,
  instances: InstanceRow[],
  judge: (has: Map<string, string>, clientId: string) => Verdict,
): Promise<(instance: InstanceRow) => Verdict | undefined> {
  const verdicts = new Map<string, Verdict>();
  for (const tags of chunks([...new Set(instances.flatMap(({ tag }) => tag ?? []))], 20)) {
    const start = 'SELECT id, client_id AS "clientId", names, digests FROM snapshots';
    for (const { id, clientId, names, digests } of await selectAmong<Snapshot>(sql, start, ['id', tags])) {
      const all = digests.split(',');
      const has = new Map(names ? names.split(',').map((name, at) => [name, all[at] ?? '']) : []);
      verdicts.set(`${clientId}/${id}`, judge(has, clientId));
      await pace();
    }
  }
  return ({ clientId, tag }) => verdicts.get(`${clientId}/${tag}`);
}
