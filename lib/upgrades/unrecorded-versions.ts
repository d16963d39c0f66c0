import { toAuditRecord } from '@/lib/operations/audit/event-query';
import { about, type StoredEvent } from '@/lib/store/chain/event';
import { spellingsInLog } from '@/lib/store/chain/recorded-names';
import type { SqlTime } from '@/lib/store/db/database';
import { walkEvents } from '@/lib/store/log/walk-events';
import type { Store } from '@/lib/store/store';
import { readState } from '@/lib/store/write';

export interface StoredVersion {
  id: string;
  clientId: string;
  client: string;
  name: string;
  version: number;
  createdAt: SqlTime;
  createdBy: string;
}

export const VERSIONS = `SELECT v.id, v.client_id AS "clientId", c.name AS client, v.name, v.version,
  v.created_at AS "createdAt", v.created_by AS "createdBy" FROM client_secrets v JOIN clients c ON c.id = v.client_id`;

/** The versions that the log knows of, by client and then by target. */
type Recorded = Map<string | null, Map<string | null, Set<unknown>>>;

/** A name can be used again after it was removed for good, and its versions then count from 1 again. */
function note(recorded: Recorded, event: StoredEvent): void {
  const { action, client, target } = event;
  if (event.outcome !== 'success') return;
  if (action === 'client.delete') recorded.delete(client);
  if (action === 'secret.purge' && !toAuditRecord(event).details.version) recorded.get(client)?.delete(target);
  if (action !== 'secret.write' && action !== 'database.repair') return;
  const secrets = recorded.get(client) ?? new Map<string | null, Set<unknown>>();
  recorded.set(
    client,
    secrets.set(target, (secrets.get(target) ?? new Set()).add(toAuditRecord(event).details.version)),
  );
}

/** Compares every stored version with the whole log, as far as its head or `atLeastSeq`. Servers may go on writing. */
export async function findUnrecordedVersions(store: Store, atLeastSeq: number): Promise<StoredVersion[]> {
  const { sql } = store.db;
  const recorded: Recorded = new Map();
  let read = 0;
  async function catchUp(): Promise<void> {
    const last = Math.max((await readState(sql)).seq, atLeastSeq);
    for await (const batch of walkEvents(store, last, read)) for (const event of batch) note(recorded, event);
    read = last;
  }
  const isUnrecorded = ({ client, name, version }: StoredVersion): boolean =>
    !spellingsInLog(client).some((owner) =>
      spellingsInLog(about.secret(client, name).target ?? '').some((target) =>
        recorded.get(owner)?.get(target)?.has(version),
      ),
    );

  await catchUp();
  const found: StoredVersion[] = [];
  for (let after: string | undefined = ''; after !== undefined;) {
    const rows: StoredVersion[] = await sql.all(`${VERSIONS} WHERE v.id > ? ORDER BY v.id LIMIT 1000`, [after]);
    found.push(...rows.filter(isUnrecorded));
    after = rows.at(-1)?.id;
  }
  // A version that was written meanwhile has its event by now.
  await catchUp();
  return found.filter(isUnrecorded);
}
