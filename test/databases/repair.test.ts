import { expect, test } from 'vitest';
import { connectTo, dialect, newDatabaseUrl } from '@/test/support/databases';
import { stopAfter } from '@/test/support/half-write';
import { Keyward } from '@/test/support/keyward';
import { inspect } from '@/test/support/offline';
import { put } from '@/test/support/store';

const readiness = (server) => async () => (await fetch(`${server.url}/readyz`)).status;

test(
  'with half-finished writes a server is not ready, doctor finds each, and repair brings it back as it runs',
  { tags: 'quick' },
  async () => {
    const keyward = await new Keyward({ database: { url: await newDatabaseUrl() } }).holding({
      A: '1',
      B: '1',
      C: '1',
    });
    await inspect(keyward, async (store) => {
      await stopAfter(store, /INTO "secrets"/, () => put(store, 'A', '2'));
      await stopAfter(store, /INTO "client_secrets"/, () => put(store, 'B', '2'));
      await stopAfter(store, /INTO "audit_events"/, () => put(store, 'C', '2'));
    });
    const server = await keyward.start();
    expect(await (await fetch(`${server.url}/readyz`)).json()).toMatchObject({
      error: { code: 'unavailable', message: expect.stringContaining('keyward repair') },
    });
    expect(await keyward.run(['doctor'])).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/past the end[^]*app\/B version 2[^]*app\/A version 2[^]*keyward repair/),
    });

    await keyward.ok(['repair']);
    await expect.poll(readiness(server)).toBe(200);
    expect(await server.secrets()).toEqual({ A: '2', B: '1', C: '2' });
    expect((await server.ok('GET', '/audit?action=database.repair')).items).toHaveLength(3);
    await keyward.ok(['doctor']);
  },
);

test.runIf(dialect !== 'sqlite')(
  'a server is not ready while it can read but not write, and asking leaves no event',
  async () => {
    const url = await newDatabaseUrl();
    const server = await new Keyward({ database: { url } }).start();
    const db = await connectTo({ url });
    await db.transaction(async ({ sql }) => {
      await sql.all('SELECT id FROM state FOR UPDATE');
      expect([(await server.verify(server.adminKey)).status, await readiness(server)()]).toEqual([200, 503]);
    });
    await expect.poll(readiness(server)).toBe(200);
    expect(await db.orm.auditEvent.count()).toBe(2);
  },
);
