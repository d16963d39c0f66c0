import { expect, test } from 'vitest';
import { HOUR } from '@/lib/base/time';
import { change, storeOf } from '@/test/support/changes';
import { createWatcher } from './watch-revisions';

async function watched() {
  const store = await storeOf({ app: {}, other: {} });
  const link = { queries: 0, broken: false };
  const all = (...query) => (
    link.queries++,
    link.broken ? Promise.reject(new Error('lost')) : store.db.sql.all(...query)
  );
  const [app, other] = await store.db.orm.client.findMany({ orderBy: { name: 'asc' } });
  return { store, link, app, other, watcher: createWatcher({ all }) };
}

test('a thousand waiters share each query, and only those of the changed client are woken', async () => {
  const { store, link, app, other, watcher } = await watched();
  const woken = { app: 0, other: 0 };
  const waits = Array.from({ length: 1000 }, (_, index) => {
    const client = index % 2 ? app : other;
    return watcher.wait(client, HOUR, new AbortController().signal).then(() => woken[client.name]++);
  });
  await change(store, 'app', { set: { A: 'one' } });
  await expect.poll(() => woken).toEqual({ app: 500, other: 0 });
  expect(link.queries).toBeLessThan(100);
  watcher.close();
  await Promise.all([...waits, watcher.wait(other, HOUR, new AbortController().signal)]);
});

test('a wait outlives a database that is away, and ends when its caller has gone', async () => {
  const { store, link, app, other, watcher } = await watched();
  link.broken = true;
  const gone = new AbortController();
  const waits = [watcher.wait(app, HOUR, new AbortController().signal), watcher.wait(other, HOUR, gone.signal)];
  await expect.poll(() => link.queries).toBeGreaterThan(1);
  await change(store, 'app', { set: { A: 'one' } });
  link.broken = false;
  gone.abort();
  await Promise.all(waits);
});
