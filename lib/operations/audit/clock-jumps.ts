import { CLOCK_SLACK } from '@/lib/store/chain/chain';
import { selectEvents } from '@/lib/store/chain/select-events';
import { databaseTime } from '@/lib/store/db/sql';
import type { Store } from '@/lib/store/store';
import { toAuditRecord } from './event-query';

/** What is wrong with the clock now, and its jumps that nobody has reviewed. */
export async function describeClockJumps({ db: { orm, sql } }: Store): Promise<string[]> {
  const { auditAt, reviewedSeq } = await orm.state.findFirstOrThrow();
  const rest = "WHERE action = 'audit.clock' AND seq > ? ORDER BY seq DESC LIMIT 5";
  const jumps = (await selectEvents(sql, rest, [Number(reviewedSeq)])).map(toAuditRecord);
  const onDatabase = await databaseTime(sql);
  const now = new Date();
  return [
    Math.abs(onDatabase - now.getTime()) > CLOCK_SLACK &&
      `This machine’s clock says ${now.toISOString()}, and the database’s ${new Date(onDatabase).toISOString()}. Set the wrong one.`,
    auditAt.getTime() - now.getTime() > CLOCK_SLACK &&
      `The newest event is dated ${auditAt.toISOString()}, in the future. The clock has jumped, then or now.`,
    ...jumps.map(
      ({ seq, at, details }) =>
        `The clock jumped back from ${String(details.from)} to ${at} at event ${seq}, so events on one side of it have a wrong time. This shows until the log is marked as reviewed.`,
    ),
  ].filter((line) => line !== false);
}
