import { isKeywardError } from '@/lib/base/errors';
import { HOUR, isWithinLast, MINUTE, sinceStart } from '@/lib/base/time';
import { toKeywardError } from '@/lib/store/db/errors';
import { SYSTEM } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { nextRotationOf } from './list-sources';
import { beginRetirement, beginRotation } from './rotate-source';
import { findHolders } from './source-holders';
import { reloadSource, WITH_WORK, type SourceRow } from './source-row';
import { sceneOf } from './steps';
import { doWork } from './work';

const AT_ONCE = 4;
const RETRY = 15 * MINUTE;

const isRecent = (span: number, time: Date | null): boolean =>
  time !== null && isWithinLast(Math.min(span, sinceStart()), time);
const hasCome = (time: Date | null, unseen = 0): boolean => time !== null && Number(time) + unseen <= Date.now();

/** A restore, or someone at the database, can leave a published password that no longer logs in. */
async function tryPublished(store: Store, row: SourceRow): Promise<SourceRow> {
  async function logIn(): Promise<null> {
    const { accounts, published } = await sceneOf(store, row);
    if (published) await accounts.logIn(published.account, published.password);
    return null;
  }
  const loginProblem = await logIn().catch((error: unknown) => toKeywardError(error).message);
  return write(store, async (tx) => {
    await tx.orm.source.updateMany({
      where: { id: row.id, rotatedAt: row.rotatedAt, settings: row.settings },
      data: { checkedAt: tx.now, loginProblem },
    });
    return reloadSource(tx, row);
  });
}

async function tend(store: Store, found: SourceRow): Promise<void> {
  const row = isRecent(found.loginProblem ? 5 * MINUTE : HOUR, found.checkedAt)
    ? found
    : await tryPublished(store, found);
  // Keyward then no longer knows which password programs use, so a person decides.
  if (row.work || row.loginProblem || isRecent(RETRY, row.failedAt)) return;
  if (row.oldVersion === null) {
    const unseen = store.clock.unseenSince(row.rotatedAt ?? row.createdAt);
    if (hasCome(nextRotationOf(row), unseen)) await doWork(store, await beginRotation(store, SYSTEM, row, {}));
  } else if (hasCome((await findHolders(store, row)).retiresAt))
    await doWork(store, await beginRetirement(store, SYSTEM, row, {}));
}

/** A server's job: tries published passwords, at its start and every hour, and retires and rotates what is due. */
export async function tendSources(store: Store, stopping?: AbortSignal): Promise<void> {
  const rows = (await store.db.orm.source.findMany({ include: WITH_WORK })).filter(({ work }) => !work);
  const errors: unknown[] = [];
  async function tendNext(): Promise<void> {
    for (let row = rows.shift(); row && !stopping?.aborted; row = rows.shift())
      // A conflict means that another server, or a person, came first.
      await tend(store, row).catch((error: unknown) => isKeywardError(error, 'conflict') || errors.push(error));
  }
  await Promise.all(Array.from({ length: AT_ONCE }, tendNext));
  if (errors.length > 0) throw errors[0];
}
