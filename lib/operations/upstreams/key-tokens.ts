import { dayOf } from '@/lib/base/time';
import { allowOnActivity, lastThirtyDays } from '@/lib/operations/keys/key-activity';
import type { Tokens } from '@/lib/pure/gateway/usage';
import { toPage, type Page, type Paging } from '@/lib/pure/schemas/common';
import type { TokenRecord } from '@/lib/pure/schemas/upstreams';
import { spentOf } from '@/lib/store/counts/token-holds';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';

export interface TokenChart {
  /** The last 30, oldest first. */
  days: (Tokens & { day: string })[];
  /** In this calendar month, the most used first. */
  models: Omit<TokenRecord, 'day'>[];
  /** Of its budget in this month. That takes in the keys that it replaces, and calls that a crash left open. */
  spent: number;
}

const countsOf = (row?: Record<keyof Tokens, bigint | null>): Tokens => ({
  input: Number(row?.input ?? 0),
  output: Number(row?.output ?? 0),
});

/** The newest day first. */
export async function listKeyTokens(
  store: Store,
  caller: Caller,
  { id, cursor, limit }: { id: string } & Paging,
): Promise<Page<TokenRecord>> {
  await allowOnActivity(store, caller, id);
  const rows = await store.db.orm.tokenUsage.findMany({
    where: { keyId: id, id: { gt: `${id}.`, lt: cursor ?? `${id}/` } },
    orderBy: { id: 'desc' },
    take: limit + 1,
  });
  const { items, nextCursor } = toPage(rows, limit, (row) => row.id);
  return {
    items: items.map((row) => ({ day: row.day, upstream: row.upstream, model: row.model, ...countsOf(row) })),
    nextCursor,
  };
}

export async function getTokenChart(store: Store, caller: Caller, { id }: { id: string }): Promise<TokenChart> {
  const { budgetId } = await allowOnActivity(store, caller, id);
  const days = lastThirtyDays();
  const month = dayOf(new Date()).slice(0, 7);
  const { tokenUsage } = store.db.orm;
  const _sum = { input: true, output: true } as const;
  const byDay = await tokenUsage.groupBy({ by: ['day'], where: { keyId: id, day: { in: days } }, _sum });
  const byModel = await tokenUsage.groupBy({
    by: ['upstream', 'model'],
    where: { keyId: id, day: { gte: `${month}-01`, lte: `${month}-31` } },
    _sum,
  });
  return {
    spent: await spentOf(store.db.sql, store.processId, budgetId ?? id),
    days: days.map((day) => ({ day, ...countsOf(byDay.find((row) => row.day === day)?._sum) })),
    models: byModel
      .map((row) => ({ upstream: row.upstream, model: row.model, ...countsOf(row._sum) }))
      .sort((one, other) => other.input + other.output - one.input - one.output),
  };
}
