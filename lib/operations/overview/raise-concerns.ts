import { chunks } from '@/lib/base/async';
import { plural, someNames } from '@/lib/base/text';
import { ago, HOUR, MINUTE } from '@/lib/base/time';
import { listLeaks } from '@/lib/operations/checklists/leaks';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import type { Orm } from '@/lib/store/db/database';
import type { Concern } from '@/lib/store/kind';
import { SYSTEM } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { listConcerns } from './list-concerns';

/** A concern that comes and goes, or that only one of the servers can see, is news again only after so long. */
const FORGOTTEN_AFTER = HOUR;
const NOTED_EVERY = 10 * MINUTE;

async function aboutLeaks(store: Store): Promise<Concern[]> {
  return (await listLeaks(store, SYSTEM)).map(({ actor, name, link, counts }) => ({
    id: 'exposure',
    urgent: true,
    title: `${plural(counts.in_use + counts.replaced, 'value')} must be ${counts.in_use > 0 ? 'changed' : 'revoked'}`,
    detail: actor.startsWith('leak:') ? `A leak of ${name} has been reported.` : `${name} has had them.`,
    action: 'See which',
    link,
    causes: [{ id: actor }],
  }));
}

async function lastSeen(orm: Orm): Promise<Map<string, Date>> {
  return new Map((await orm.raisedConcern.findMany()).map(({ id, seenAt }) => [id, seenAt]));
}

/** A server's job: each concern of the overview becomes an event, once for each of its causes. */
export async function raiseConcerns(store: Store): Promise<void> {
  const concerns = [...(await listConcerns(store, SYSTEM)), ...(await aboutLeaks(store))].map((concern) => ({
    ...concern,
    causes: (concern.causes ?? [{ id: '' }]).map(({ id, name }) => ({ id: sha256Hex(`${concern.id}/${id}`), name })),
  }));
  const present = new Set(concerns.flatMap(({ causes }) => causes.map(({ id }) => id)));
  const isPast = ([id, seenAt]: [string, Date]): boolean => !present.has(id) && seenAt < ago(FORGOTTEN_AFTER);
  const before = await lastSeen(store.db.orm);
  if (![...before].some(isPast) && [...present].every((id) => (before.get(id) ?? 0) > ago(NOTED_EVERY))) return;

  await write(store, async (tx) => {
    const known = await lastSeen(tx.orm);
    for (const { id, title, detail, urgent, link, causes } of concerns) {
      const fresh = causes.filter((cause) => !known.has(cause.id));
      if (fresh.length === 0) continue;
      const names = fresh.flatMap(({ name }) => name ?? []);
      const news = names.length > 0 && causes.length > 1 ? `New: ${someNames(names)}.` : detail;
      tx.record(SYSTEM, {
        action: 'concern.raise',
        target: `concern:${id}`,
        targetName: title,
        details: { detail: news, urgent, link },
      });
    }
    const past = [...known].filter(isPast).map(([id]) => id);
    for (const ids of chunks([...past, ...present], 500))
      await tx.orm.raisedConcern.deleteMany({ where: { id: { in: ids } } });
    for (const ids of chunks([...present], 400))
      await tx.orm.raisedConcern.createMany({ data: ids.map((id) => ({ id, seenAt: tx.now })) });
  });
}
