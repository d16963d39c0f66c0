import { addTo } from '@/lib/base/lists';
import { pace } from '@/lib/base/pace';
import { iso } from '@/lib/base/time';
import type { EventFile } from '@/lib/operations/audit/export-events';
import { loanIn } from '@/lib/operations/logins/short-key';
import { covers, describeScope, includesLevel, scopeOf } from '@/lib/pure/access';
import { csvLine } from '@/lib/pure/formats/csv-line';
import type { AccessRecord } from '@/lib/pure/schemas/access';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { nextSigned } from '@/lib/store/keyring/signed-columns';
import { fileCounted } from '@/lib/store/log/file-tallies';
import { allow } from '@/lib/store/rights/allow';
import type { Caller, Loan } from '@/lib/store/rights/caller';
import { lookUpClient } from '@/lib/store/rights/find-client';
import { keepGenuine } from '@/lib/store/rights/signed-rows';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { pageOfAccess } from './client-access';
import { asLent, findLastReached } from './last-reached';

const COLUMNS = [
  ...(['client', 'project', 'environment', 'protected', 'subject', 'subjectName', 'level', 'through'] as const),
  ...(['grant', 'scope', 'grantedBy', 'expiresAt', 'lastAccessAt'] as const),
];
type Line = Record<(typeof COLUMNS)[number], string | boolean | null>;
type Lent = Loan & { id: string; expiresAt: Date };

/** By lender. A child that only passes its parent's loan on is no other key to review. */
async function findLent(store: Store): Promise<Map<string, Lent[]>> {
  const rows = await store.db.orm.shortKey.findMany({
    where: { loan: { not: null }, expiresAt: { gt: new Date() } },
    include: { user: { select: { email: true } }, parent: { select: { loan: true } } },
  });
  const lent = new Map<string, Lent[]>();
  for (const { id, user, keyId, trustId, loan, parent, expiresAt } of await keepGenuine(store, 'shortKey', rows)) {
    const lender = user ? `user:${user.email}` : keyId ? `key:${keyId}` : `trust:${trustId}`;
    if (loan && loan !== parent?.loan) addTo(lent, lender, { ...loanIn(loan), id, expiresAt });
  }
  return lent;
}

interface Known {
  lent: Map<string, Lent[]>;
  times: Map<string, number> | undefined;
}

/** One for the way in, and one for each key that was lent with it. A group's members stand for the group. */
async function linesOf(
  store: Store,
  client: KnownClient,
  record: AccessRecord,
  { lent, times }: Known,
): Promise<Line[]> {
  const { subject, subjectName, level, through, grant } = record;
  if (subject.startsWith('group:')) return [];
  const lastOf = (who: string): string | null => (times?.has(who) ? iso(new Date(times.get(who) ?? 0)) : null);
  const line: Line = {
    ...{
      client: client.name,
      project: client.project,
      environment: client.environment,
      protected: Boolean(client.protected),
    },
    ...{ subject, subjectName, level, through, grant: grant?.id ?? null, scope: grant && describeScope(grant) },
    ...{
      grantedBy: grant?.grantedBy ?? null,
      expiresAt: grant?.expiresAt ?? record.keyExpiresAt ?? null,
      lastAccessAt: lastOf(subject),
    },
  };
  const loans = lent.get(subject) ?? [];
  const includer = loans.length > 0 && /^include:(.*)/.exec(through)?.[1];
  const door = (includer && (await lookUpClient(store.db.sql, includer))) || client;
  return [
    line,
    ...loans
      .filter(({ limits }) => limits.every((limit) => covers(limit, scopeOf(door))))
      .map((loan) => ({
        ...line,
        subject: `lent:${loan.id}`,
        subjectName: loan.label,
        level: includesLevel(loan.level, level) ? level : loan.level,
        through: `lender:${subject}`,
        expiresAt: iso(loan.expiresAt),
        lastAccessAt: lastOf(asLent(subject, loan.label)),
      })),
  ];
}

async function* walkAccess(store: Store, lastSeq: number): AsyncGenerator<Line[]> {
  const [reached, lent] = [await findLastReached(store, lastSeq), await findLent(store)];
  const { sql } = store.db;
  for (
    let some = await nextSigned(sql, 'client', undefined);
    some.length > 0;
    some = await nextSigned(sql, 'client', some.at(-1)?.id)
  )
    for (const client of await keepGenuine(store, 'client', some))
      for (let cursor: string | null = '0'; cursor !== null; await pace()) {
        const page = await pageOfAccess(store, client, { cursor, limit: LIMITS.pageSize });
        const lines: Line[] = [];
        for (const record of page.items)
          lines.push(...(await linesOf(store, client, record, { lent, times: reached.get(client.name) })));
        yield lines;
        cursor = page.nextCursor;
      }
}

const asCsv = (line: Line): string =>
  csvLine(COLUMNS.map((column) => line[column]).map((cell) => (typeof cell === 'boolean' ? String(cell) : cell)));

async function* render(batches: AsyncIterable<Line[]>, isCsv: boolean): AsyncGenerator<Uint8Array> {
  yield Buffer.from(isCsv ? `${COLUMNS.join(',')}\r\n` : '{"items":[');
  let count = 0;
  for await (const batch of batches) {
    const text = batch
      .map((line) => (isCsv ? asCsv(line) : `${count++ > 0 ? ',' : ''}\n${JSON.stringify(line)}`))
      .join('');
    if (text) yield Buffer.from(text);
  }
  if (!isCsv) yield Buffer.from('\n]}\n');
}

/** The access review: each way into each client. The export is on record before its first line leaves. */
export async function exportAccess(
  store: Store,
  caller: Caller,
  { format }: { format: 'csv' | 'json' },
): Promise<EventFile> {
  await allow(store, caller, 'access.export');
  await fileCounted(store);
  const lastSeq = await write(store, (tx) => {
    tx.record(caller, { action: 'access.export', details: { format } });
    return tx.head.seq;
  });
  return {
    fileName: `keyward-access.${format}`,
    contentType: format === 'csv' ? 'text/csv; charset=utf-8' : 'application/json',
    content: render(walkAccess(store, lastSeq), format === 'csv'),
  };
}
