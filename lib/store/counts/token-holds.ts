// A call on a budget reserves its tokens in the database before it is made, so that all servers see them.
import { chunks } from '@/lib/base/async';
import { dayOf } from '@/lib/base/time';
import type { Sql } from '@/lib/store/db/database';
import { databaseTime, insertRows, placeholders } from '@/lib/store/db/sql';
import { PRESUMED_DEAD } from '@/lib/store/processes/live-processes';

export interface Hold {
  id: string;
  /** The first key of a line of reissued ones. */
  budgetId: string;
  tokens: number;
  /** The month's budget. */
  limit: number;
}

/** With `busy`, there may be room once the open calls have settled. */
export type Verdict = 'held' | 'busy' | 'spent';

/** Of one budget in this calendar month, in UTC. */
interface Standing {
  /** What has been counted, and what was reserved on a server that died. */
  spent: number;
  /** What is reserved for open calls. */
  held: number;
}

async function liveAmong(sql: Sql, processIds: string[]): Promise<string[]> {
  if (processIds.length === 0) return [];
  const since = (await databaseTime(sql)) - PRESUMED_DEAD;
  const live = await sql.all<{ id: string }>('SELECT id FROM processes WHERE seen_at > ?', [since]);
  return live.map(({ id }) => id);
}

async function standingsOf(sql: Sql, ownProcessId: string, budgetIds: string[]): Promise<Map<string, Standing>> {
  const month = dayOf(new Date()).slice(0, 7);
  const any = placeholders(budgetIds.length);
  const days = [`${month}-01`, `${month}-31`];
  const used = await sql.all<{ budget: string; server?: string; tokens: unknown }>(
    `SELECT COALESCE(k.budget_id, k.id) AS budget, (SELECT SUM(u.input_tokens + u.output_tokens) FROM token_usage u
       WHERE u.key_id = k.id AND u.day >= ? AND u.day <= ?) AS tokens
     FROM "keys" k WHERE k.id IN (${any}) OR k.budget_id IN (${any})`,
    [...days, ...budgetIds, ...budgetIds],
  );
  const holds = await sql.all<{ budget: string; server: string; tokens: unknown }>(
    `SELECT budget_id AS budget, process_id AS server, SUM(tokens) AS tokens FROM token_holds
     WHERE budget_id IN (${any}) AND day >= ? AND day <= ? GROUP BY budget_id, process_id`,
    [...budgetIds, ...days],
  );
  const others = holds.map(({ server }) => server).filter((server) => server !== ownProcessId);
  const live = [ownProcessId, ...(await liveAmong(sql, others))];
  const standings = new Map(budgetIds.map((id) => [id, { spent: 0, held: 0 }]));
  for (const { budget, server, tokens } of [...used, ...holds]) {
    const standing = standings.get(budget);
    if (standing) standing[server && live.includes(server) ? 'held' : 'spent'] += Number(tokens ?? 0);
  }
  return standings;
}

export async function spentOf(sql: Sql, ownProcessId: string, budgetId: string): Promise<number> {
  return (await standingsOf(sql, ownProcessId, [budgetId])).get(budgetId)?.spent ?? 0;
}

/** Under the write lock. A call that may not fit goes only when no other is open, so at most one passes the budget. */
export async function placeHolds(sql: Sql, processId: string, holds: Hold[]): Promise<Verdict[]> {
  if (holds.length === 0) return [];
  const standings = await standingsOf(sql, processId, [...new Set(holds.map(({ budgetId }) => budgetId))]);
  const verdicts = holds.map(({ budgetId, tokens, limit }): Verdict => {
    const standing = standings.get(budgetId) as Standing;
    if (standing.spent >= limit) return 'spent';
    if (standing.held > 0 && standing.spent + standing.held + tokens > limit) return 'busy';
    standing.held += tokens;
    return 'held';
  });
  const day = dayOf(new Date());
  const rows = holds
    .filter((_, at) => verdicts[at] === 'held')
    .map(({ id, budgetId, tokens }) => [id, budgetId, processId, day, tokens]);
  await insertRows(sql, 'token_holds', ['id', 'budget_id', 'process_id', 'day', 'tokens'], rows);
  return verdicts;
}

export async function removeHolds(sql: Sql, ids: string[]): Promise<void> {
  for (const group of chunks(ids, 250))
    await sql.run(`DELETE FROM token_holds WHERE id IN (${placeholders(group.length)})`, group);
}
