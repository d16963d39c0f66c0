import { ago, HOUR, MINUTE, SECOND } from '@/lib/base/time';
import { Refusal } from '@/lib/pure/platforms/answers';
import type { Step } from '@/lib/pure/platforms/plan-push';
import type { PushReport } from '@/lib/pure/schemas/syncs';
import { describeCause, toKeywardError } from '@/lib/store/db/errors';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { DOUBT } from './ledger';
import { toOmissions, toReport } from './report';
import type { Survey } from './survey';
import { aboutSync, actorOfSync, omissionsOf, reloadSync, tagFor, type SyncRow } from './sync-row';
import type { Turn } from './turn';

/** How far a push has come. */
export interface Progress {
  found?: Survey;
  done: Step[];
  /** Of single names. */
  refusals: string[];
  /** What has ended it early. */
  error?: unknown;
}

const LONGEST_PAUSE = 5 * MINUTE;

const CHECKED_EVERY = HOUR;

function messageOf({ log }: Store, thrown: unknown): string {
  if (thrown instanceof Refusal)
    return thrown.facts.unsure || thrown.facts.wait ? `${thrown.message} Keyward keeps trying.` : thrown.message;
  const error = toKeywardError(thrown);
  if (error.cause) log.error({ code: error.code, cause: describeCause(error) }, 'A push has failed.');
  return error.message;
}

function pauseAfter(row: SyncRow, failures: number, { problem }: PushReport, inDoubt: boolean): number {
  if (failures > 0) return Math.min(LONGEST_PAUSE, SECOND * 2 ** failures);
  const isBuilding = row.deployment && row.pushedAt && row.pushedAt > ago(15 * MINUTE);
  if (isBuilding) return 5 * SECOND;
  if (inDoubt) return DOUBT;
  if (row.deployment) return MINUTE;
  return problem ? LONGEST_PAUSE : CHECKED_EVERY;
}

/** Stores how a push went, and when the next one is due. */
export function endPush(
  store: Store,
  turn: Turn,
  { found, done, refusals, error }: Progress,
  caller: Caller | undefined,
): Promise<PushReport> {
  const failed = error === undefined ? refusals : [messageOf(store, error), ...refusals];
  const wait = error instanceof Refusal ? error.facts.wait : undefined;
  return turn.write(async (tx) => {
    const row = await reloadSync(tx, turn.row);
    const omissions = found ? toOmissions(found.leftOut, caller ? 'by hand' : omissionsOf(row)) : omissionsOf(row);
    const report = toReport(done, omissions, failed, row.deployment !== null);
    const { added, changed, deleted, conflicts, skipped, problem } = report;
    const failures = failed.length > 0 ? row.failures + 1 : 0;
    const doubted = await tx.orm.syncCopy.count({ where: { syncId: row.id, doubtUntil: { not: null } } });
    const dueAt = new Date(Number(tx.now) + (wait ?? pauseAfter(row, failures, report, doubted > 0)));
    const tag = tagFor(found?.listing.client ?? turn.row.client);
    await tx.orm.sync.update({
      where: { id: row.id },
      data: { tag, problem, failures, dueAt, restUntil: wait ? dueAt : null, leftOut: JSON.stringify(omissions) },
    });
    if (caller ?? (done.length > 0 || problem !== row.problem))
      tx.record(caller ?? actorOfSync(row), {
        action: 'sync.push',
        ...aboutSync(row),
        outcome: problem ? 'failed' : 'success',
        details: { added, changed, deleted, conflicts, skipped, problem: problem ?? undefined },
      });
    return report;
  });
}
