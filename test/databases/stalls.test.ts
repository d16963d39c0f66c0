import { describe, expect, test, vi } from 'vitest';
import { verifyChain } from '@/lib/operations/audit/verify-chain';
import { ROTATION_LEASE } from '@/lib/operations/rotation/progress';
import { workOnRotation } from '@/lib/operations/rotation/work-on-rotation';
import { toKeywardError } from '@/lib/store/db/errors';
import { countEnvelopes } from '@/lib/store/keyring/envelope-columns';
import { readLog } from '@/lib/store/log/read-log';
import { takeLease } from '@/lib/store/processes/lease';
import { OPERATOR } from '@/lib/store/rights/caller';
import { write } from '@/lib/store/write';
import { undo, valuesOf } from '@/test/support/changes';
import { dialect } from '@/test/support/databases';
import { atEveryStatement, faultyLink } from '@/test/support/faulty-link';
import { begin, events, finish, get, getAll, newStore, put, storeWith } from '@/test/support/store';
import { keyCaller } from '@/test/support/users';

const TIMEOUT = 400;
const SECRETS = { A: 'one', B: 'two' };

/** One installation, opened both directly and through the link. */
async function linkedStores() {
  const healthy = await storeWith(SECRETS);
  const link = await faultyLink(healthy.location.url, TIMEOUT);
  const open = () => newStore({ location: { url: link.url }, databaseTimeoutSeconds: TIMEOUT / 1000 });
  return { healthy, link, store: await vi.waitFor(open, 30_000) };
}

/** The next writer is the one that would commit what a failed one has left on its connection. */
async function writeNext(store, { over }) {
  await vi.waitFor(() => write(store, (tx) => tx.orm.state.findFirst()), 30_000);
  await over;
  await vi.waitFor(() => write(store, (tx) => tx.orm.state.findFirst()), 30_000);
}

describe.runIf(dialect !== 'sqlite').each(['stall', 'delay', 'cut', 'drop'])('with a %s at any statement', (fault) => {
  test('a write happens whole or not at all, and the next one works', async () => {
    const { healthy, link, store } = await linkedStores();
    let [round, live] = [0, 'one'];
    const statements = await atEveryStatement(
      link,
      fault,
      () => put(store, 'A', `value ${++round}`),
      async (outcome, where) => {
        await writeNext(store, outcome);
        const error = outcome.error && toKeywardError(outcome.error);
        const allowed = error ? [live] : [`value ${round}`];
        if (error?.message.includes('may or may not')) allowed.push(`value ${round}`);
        expect(error?.status ?? 503, where).toBe(503);
        expect((live = await get(healthy, 'A')), where).toBeOneOf(allowed);

        const { version } = await healthy.db.orm.secret.findFirst({ where: { name: 'A' } });
        const rows = await healthy.db.orm.secretVersion.count({ where: { name: 'A' } });
        const recorded = await events(healthy, { action: 'secret.write', target: 'secret:app/A' });
        expect([rows, recorded.length], where).toEqual([version, version]);
        expect(await verifyChain(healthy, OPERATOR), where).toMatchObject({ ok: true });
      },
    );
    expect(statements).toBeGreaterThan(9);
  });

  test('no read or fetch is answered without its record, and filing the inbox loses none', async () => {
    const { healthy, link, store } = await linkedStores();
    const key = await keyCaller(healthy, { client: 'app' });
    let answered = 0;
    const fetchOnce = async () => (expect(await valuesOf(store, 'app', key)).toEqual(SECRETS), answered++);
    const readOnce = async () => (expect(await get(store, 'A')).toBe('one'), answered++);
    async function fetchAndFile() {
      const failed = (await Promise.allSettled([readOnce(), readOnce()])).find(({ reason }) => reason);
      if (failed) throw failed.reason;
      await fetchOnce();
      await readLog(store);
    }
    const statements = await atEveryStatement(link, fault, fetchAndFile, async (outcome, where) => {
      await writeNext(store, outcome);
      expect(outcome.error ? toKeywardError(outcome.error).status : 503, where).toBe(503);
      expect(await verifyChain(healthy, OPERATOR), where).toMatchObject({ ok: true });
      const reads = await events(healthy, { action: 'secret.read', target: 'secret:app/A' });
      expect(reads.length, where).toBeGreaterThanOrEqual(answered);
      answered = reads.length;
    });
    expect(statements).toBeGreaterThan(9);
  });

  test('a rotation’s batch and its progress are stored together or not at all', async () => {
    const { healthy, link, store } = await linkedStores();
    const startRotation = async () => {
      const rotation = await begin(healthy);
      await write(healthy, (tx) => takeLease(store, tx, ROTATION_LEASE));
      await writeNext(store, {});
      return rotation;
    };
    let rotation = await startRotation();
    const statements = await atEveryStatement(
      link,
      fault,
      () => workOnRotation(store),
      async (outcome, where) => {
        await writeNext(store, outcome);
        const { progress } = await healthy.db.orm.rotation.findUnique({ where: { id: rotation.id } });
        const moved = (await countEnvelopes(healthy.db.sql)).find(({ version }) => version === rotation.toVersion);
        expect(moved?.count ?? 0, where).toBe(JSON.parse(progress).processed);
        expect(await finish(healthy, rotation), where).toMatchObject({ state: 'done', verified: 2 });
        expect(await getAll(healthy), where).toEqual(SECRETS);
        rotation = await startRotation();
      },
    );
    expect(statements).toBeGreaterThan(9);
    expect((await verifyChain(healthy, OPERATOR)).ok).toBe(true);
  });
});

test.runIf(dialect !== 'sqlite')(
  'no part of a dry run is stored, at whichever statement the database stalls',
  async () => {
    const { healthy, link, store } = await linkedStores();
    const statements = await atEveryStatement(
      link,
      'stall',
      () => undo(store, 'app', 2, true),
      async (outcome, where) => {
        await writeNext(store, outcome);
        expect([await get(healthy, 'A'), await healthy.db.orm.change.count()], where).toEqual(['one', 1]);
      },
    );
    expect(statements).toBeGreaterThan(9);
  },
);

test('writes that queue behind a held lock are all refused, without each taking its own turn to wait', async () => {
  const holder = await storeWith(SECRETS);
  const open = () => newStore({ location: holder.location, databaseTimeoutSeconds: 1 });
  const store = await vi.waitFor(open, 30_000);
  // At a turn each, these would outlast the holder's own transaction, and some would get through.
  const attempts = () =>
    Array.from({ length: 2000 }, (_, index) => (index % 2 ? put(store, 'A', 'x') : get(store, 'A')));
  const outcomes = await write(holder, () => Promise.allSettled(attempts()));
  expect(new Set(outcomes.map(({ reason }) => reason && toKeywardError(reason).status))).toEqual(new Set([503]));
  expect(await vi.waitFor(() => get(store, 'A'), 30_000)).toBe('one');
});
