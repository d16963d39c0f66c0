import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { sweepForgeries } from '@/lib/operations/access/find-forgeries';
import { verifyChain } from '@/lib/operations/audit/verify-chain';
import { readBackup } from '@/lib/operations/backup/backup-file';
import { restoreBackup } from '@/lib/operations/backup/restore-backup';
import { latestRotation } from '@/lib/operations/rotation/progress';
import { pendingStatements } from '@/lib/store/db/migrate';
import { openDatabase } from '@/lib/store/db/open-database';
import { openKeyring, readSealedKeyring } from '@/lib/store/keyring/keyring-storage';
import { readLog } from '@/lib/store/log/read-log';
import { OPERATOR } from '@/lib/store/rights/caller';
import { exposureOf } from '@/test/support/checklists';
import { cleanUp } from '@/test/support/clean-up';
import { dialect, newDatabaseUrl } from '@/test/support/databases';
import { Keyward } from '@/test/support/keyward';
import { AFTER, killAtPoints, killAtRandom, ROUNDS, timed } from '@/test/support/kills';
import { freePort, untilOpen } from '@/test/support/network';
import { inspect, plaintextsOf } from '@/test/support/offline';
import { releases } from '@/test/support/released';
import { productsHere, sourceServer } from '@/test/support/source-servers';
import { get, getAll, manySecrets } from '@/test/support/store';

const SECRETS = 1500;

const installation = async () =>
  new Keyward({ database: { url: await newDatabaseUrl() }, rateLimit: { perMinute: 100_000 } });

async function filled(keyward, secrets) {
  const server = await keyward.start();
  await server.fill(secrets);
  return server;
}

/** For a named point, the server is started again with the variables that make it die there. */
async function armed(keyward, server, env) {
  if (!env) return server;
  await server.stop();
  return keyward.start([], { env });
}

async function recorded(store, action) {
  await readLog(store);
  return store.db.orm.auditEvent.count({ where: { action, outcome: 'success' } });
}

async function everyVersionHasItsEvent(store) {
  expect(await recorded(store, 'secret.write')).toBe(await store.db.orm.secretVersion.count());
}

async function endsWhole(keyward, secrets) {
  await inspect(keyward, async (store) => {
    expect(await plaintextsOf(store)).toEqual(secrets);
    expect((await verifyChain(store, OPERATOR)).ok).toBe(true);
  });
}

/** Writes until the server dies. Returns the write that got no answer, which may or may not have been stored. */
async function writeUntilKilled(server, secrets, round) {
  for (let count = 0; ; count++) {
    const [name, value] = [`S${(round * 97 + count * 13) % SECRETS}`, `round ${round}, write ${count}`];
    const answer = await server.api('PUT', `/clients/app/secrets/${name}`, { value }).catch(() => undefined);
    if (!answer) return { name, value };
    expect(answer.status).toBe(200);
    secrets[name] = value;
    await sleep(150);
  }
}

describe('kill -9 loses nothing, and leaves no change without its event', { timeout: (ROUNDS + 2) * 60_000 }, () => {
  test('in a data key’s rotation, while writes go on', async () => {
    const secrets = manySecrets(SECRETS);
    const keyward = await installation();
    let server = await filled(keyward, secrets);
    const span = await timed(async () => server.finished(await server.ok('POST', '/rotations', {})));
    let round = 0;
    async function killed(kill, _name, env) {
      round++;
      server = await armed(keyward, server, env);
      const before = (await server.ok('GET', '/keyring')).current;
      const starting = server.api('POST', '/rotations', {}).catch(() => {});
      const [unanswered] = await Promise.all([writeUntilKilled(server, secrets, round), starting, kill(server)]);
      const { rotation, current } = await inspect(keyward, async (store) => {
        const found = await plaintextsOf(store);
        if (found[unanswered.name] === unanswered.value) secrets[unanswered.name] = unanswered.value;
        expect(found).toEqual(secrets);
        await everyVersionHasItsEvent(store);
        expect([await recorded(store, 'rotation.start'), await recorded(store, 'rotation.finish')]).toEqual([
          store.keyring.current - 1,
          await store.db.orm.rotation.count({ where: { state: 'done' } }),
        ]);
        return { rotation: await latestRotation(store.db.orm), current: store.keyring.current };
      });
      server = await keyward.start();
      expect((await server.finished(rotation)).state).toBe('done');
      return current === before ? 'before the new key' : rotation.state === 'done' ? AFTER : rotation.state;
    }
    await killAtPoints(
      {
        'rotation: key stored': 'running',
        'rotation: running, uncommitted': 'running',
        'rotation: verifying, uncommitted': 'running',
        'rotation: done, uncommitted': 'verifying',
      },
      killed,
    );
    await killAtRandom('data key', span, killed);
    await endsWhole(keyward, secrets);
  });

  test('in rotate-key', async () => {
    const secrets = manySecrets(SECRETS);
    const keyward = await installation();
    const server = await filled(keyward, secrets);
    await server.stop();
    async function killed(kill, _name, env) {
      // What an earlier kill has staged would pass for this one's.
      fs.rmSync(keyward.file('.enckey.next'), { force: true });
      const oldKey = keyward.read('.enckey');
      await kill(keyward.spawn(['rotate-key'], env));
      const isStaged = keyward.has('.enckey.next');
      await inspect(keyward, async (store) => {
        expect(await plaintextsOf(store)).toEqual(secrets);
        expect(await recorded(store, 'masterkey.rotate')).toBe(store.keyring.current - 1);
      });
      if (keyward.read('.enckey') !== oldKey) return 'after the commit';
      return isStaged ? 'between staging and the commit' : 'before the new key is staged';
    }
    await killAtPoints(
      {
        'rotate-key: resealed': 'before the new key is staged',
        'rotate-key: staged': 'between staging and the commit',
        'rotate-key: committed': 'after the commit',
      },
      killed,
    );
    await killAtRandom('rotate-key', await timed(() => keyward.ok(['rotate-key'])), killed);
    await endsWhole(keyward, secrets);
  });

  test('in a change of many secrets', async () => {
    let secrets = manySecrets(300);
    const keyward = await installation();
    let server = await filled(keyward, secrets);
    const valuesOf = (round) => Object.fromEntries(Object.keys(secrets).map((name) => [name, `${name} in ${round}`]));
    const change = (set) => server.ok('POST', '/clients/app/changes', { set });
    const span = await timed(() => change((secrets = valuesOf('the first'))));
    async function killed(kill, round, env) {
      server = await armed(keyward, server, env);
      const [answer] = await Promise.all([change(valuesOf(round)).catch(() => undefined), kill(server)]);
      const isStored = await inspect(keyward, async (store) => {
        const found = await getAll(store);
        const isNew = found.S0 !== secrets.S0;
        expect(found).toEqual(isNew || answer ? (secrets = valuesOf(round)) : secrets);
        await everyVersionHasItsEvent(store);
        // The first change was the import.
        expect(await recorded(store, 'secret.change')).toBe((await store.db.orm.change.count()) - 1);
        return isNew;
      });
      server = await keyward.start();
      return answer ? AFTER : isStored ? 'after the commit' : 'before the commit';
    }
    await killAtPoints({ 'change: applied': 'before the commit' }, killed);
    await killAtRandom('many secrets', span, killed);
    await endsWhole(keyward, secrets);
  });

  test('in the approval of a proposal, which is then applied once', async () => {
    const [before, after] = [
      manySecrets(300),
      Object.fromEntries(Object.keys(manySecrets(300)).map((name) => [name, 'new'])),
    ];
    const keyward = await installation();
    let server = await filled(keyward, before);
    const { id } = await server.ok(
      'POST',
      '/clients/app/proposals',
      { set: after },
      (await server.issue({ client: 'app' })).key,
    );
    const approve = () => server.api('POST', `/proposals/${id}/approve`).catch(() => undefined);
    await killAtPoints({ 'proposal: approved': 'open' }, async (kill, _name, env) => {
      server = await armed(keyward, server, env);
      await Promise.all([approve(), kill(server)]);
      server = await keyward.start();
      expect(await server.secrets()).toEqual(before);
      return (await server.ok('GET', `/proposals/${id}`)).state;
    });
    expect([(await approve()).status, (await approve()).status]).toEqual([200, 409]);
    expect(await server.secrets()).toEqual(after);
    await server.stop();
    await inspect(keyward, async (store) => {
      await everyVersionHasItsEvent(store);
      expect([await recorded(store, 'proposal.approve'), await store.db.orm.proposedValue.count()]).toEqual([1, 0]);
      expect((await verifyChain(store, OPERATOR)).ok).toBe(true);
    });
  });

  const product = { sqlite: 'Redis', postgresql: 'PostgreSQL', mysql: 'MariaDB' }[dialect];
  test.runIf(productsHere().includes(product))(`in the rotation of a password of ${product}`, async () => {
    const [database, path] = [await sourceServer(product), '/clients/app/sources/db'];
    const keyward = await installation();
    let server = await filled(keyward, { OTHER: 'x' });
    await server.ok('POST', '/clients/app/sources', database.body);
    const span = await timed(() => server.ok('POST', `${path}/rotate`, {}));
    async function killed(kill, _name, env) {
      server = await armed(keyward, server, env);
      const before = await server.secrets();
      const rotating = server.ok('POST', `${path}/rotate`, { leaked: true }).catch(() => undefined);
      const [answer] = await Promise.all([rotating, kill(server)]);
      const [found, isBegun] = await inspect(keyward, async (store) => {
        await everyVersionHasItsEvent(store);
        const versions = await store.db.orm.secretVersion.count({ where: { name: 'DB_PASSWORD' } });
        expect(await recorded(store, 'source.rotate')).toBe(versions);
        return [await getAll(store), (await store.db.orm.sourceWork.count()) > 0];
      });
      expect(await database.logsIn(found)).toBe(true);
      const isPublished = found.DB_PASSWORD !== before.DB_PASSWORD;

      server = await keyward.start();
      await expect.poll(async () => (await server.ok('GET', path)).state).toBe('settled');
      expect([await database.logsIn(await server.secrets()), await database.logsIn(before)]).toEqual([
        true,
        !isBegun && !isPublished,
      ]);
      if (!isBegun) return isPublished || answer ? AFTER : 'before the start';
      return isPublished ? 'after publishing' : 'before publishing';
    }
    await killAtPoints(
      {
        'password: set taken': 'before publishing',
        'change: applied': 'before publishing',
        'password: retire taken': 'after publishing',
      },
      killed,
    );
    await killAtRandom('password', span, killed);
    // The source's own settings are an envelope too.
    await endsWhole(keyward, expect.objectContaining(await server.secrets()));
  });

  test('in each step of a replacement', async () => {
    const keyward = await installation();
    let server = await filled(keyward, { KEY: 'the value 0' });
    await server.fill({ SAME: 'the value 0' }, 'jobs');
    let made = 0;
    const start = () =>
      server.api('POST', '/replacements', { client: 'app', name: 'KEY', value: `the value ${++made}` });
    const standing = async () => {
      const { items } = await server.ok('GET', '/replacements?open=true');
      return {
        values: [(await server.secrets()).KEY, (await server.secrets('jobs')).SAME],
        open: items.map(({ id }) => id),
      };
    };
    const steps = {
      start,
      rollback: ({ open }) => server.api('POST', `/replacements/${open[0]}/rollback`, {}),
      finish: ({ open }) => server.api('POST', `/replacements/${open[0]}/finish`, { force: true }),
    };
    for (const [name, step] of Object.entries(steps)) {
      async function killed(kill, _name, env) {
        if (name !== 'start') await start();
        const before = await standing();
        server = await armed(keyward, server, env);
        const [answer] = await Promise.all([step(before).catch(() => undefined), kill(server)]);
        server = await keyward.start();
        const { values, open } = await standing();
        const isTaken = open.length !== before.open.length;
        expect([values[1], values[0] !== before.values[0], isTaken || !answer]).toEqual([
          values[0],
          isTaken && name !== 'finish',
          true,
        ]);
        return answer ? AFTER : isTaken ? 'after the commit' : 'before the commit';
      }
      if (name !== 'finish') await killAtPoints({ 'change: applied': 'before the commit' }, killed);
      await killAtRandom(`replacement, ${name}`, await timed(start), killed);
    }
    expect(await server.ok('GET', '/audit/verify')).toMatchObject({ ok: true });
  });

  test('in the upgrade from 0.1.0', async () => {
    const { file, bytes, json } = releases.find(({ version }) => version === '0.1.0');
    const [masterKey, databaseKey] = ['master.key', 'database.key'].map((name) => String(bytes(name)).trim());
    const { versions, user } = json('contents.json');

    /** Its work begins once it has taken its port. */
    async function upgrading(env) {
      const url = await newDatabaseUrl();
      const files = url ? {} : { 'keyward.db': bytes('store.db'), '.dbkey': databaseKey };
      const keyward = new Keyward({ database: { url } }, { '.enckey': masterKey, ...files });
      async function inDatabase(work) {
        const db = await openDatabase(url ? { url } : { file: keyward.file('keyward.db'), key: databaseKey }, {
          patient: true,
        });
        return work(db).finally(() => db.close());
      }
      if (url) await inDatabase(async (db) => restoreBackup(db, await readBackup(file('store.backup'), masterKey)));
      const port = await freePort();
      const server = keyward.spawn(['start', '--port', String(port)], env);
      if (!env) await untilOpen(port, server);
      return { keyward, server, inDatabase };
    }

    const first = await upgrading();
    const span = await timed(() => first.server.waitFor(/"listening"/));
    async function killed(kill, _name, env) {
      await cleanUp();
      const { keyward, server, inDatabase } = await upgrading(env);
      await kill(server);
      const where = await inDatabase(async ({ sql }) => {
        if ((await pendingStatements(sql)).length > 0) return 'before the last migration';
        if (!(await openKeyring(masterKey, (await readSealedKeyring(sql)).value)).rightsKey) return 'in signing';
        return server.stdout.includes('"listening"') ? AFTER : 'after signing';
      });
      await inspect(keyward, async (store) => {
        await sweepForgeries(store, {}, 10_000);
        expect([store.forgeries.size, await recorded(store, 'rights.sign')]).toEqual([0, 1]);
        expect(await store.db.orm.holder.count()).toBeGreaterThan(0);
        expect(await exposureOf(store, `user:${user.email}`)).toContain('app/PASSWORD');
        for (const [at, value] of versions.PASSWORD.entries()) expect(await get(store, 'PASSWORD', at + 1)).toBe(value);
      });
      // A server that gets as far as its jobs may purge the deleted secret.
      const kept = Object.entries(versions).filter(([name]) => name !== 'DELETED');
      await endsWhole(
        keyward,
        expect.objectContaining(Object.fromEntries(kept.map(([name, all]) => [name, all.at(-1)]))),
      );
      return where;
    }
    await killAtPoints(
      {
        'migration: statement run': 'before the last migration',
        'upgrade: rows signed': 'in signing',
        'upgrade: before step 2': 'after signing',
        'upgrade: before step 3': 'after signing',
        'upgrade: versions digested': 'after signing',
        'upgrade: before step 5': 'after signing',
      },
      killed,
    );
    await killAtRandom('upgrade', span, killed);
  });
});
