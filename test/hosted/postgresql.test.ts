import { describe, expect, test } from 'vitest';
import { connectTo, hasServer, newDatabaseUrl, withOptions } from '@/test/support/databases';
import { Keyward } from '@/test/support/keyward';
import { selfSignedCertificate } from '@/test/support/network';
import { behindPgBouncer, hasPostgresPrograms, ownPostgresql } from '@/test/support/own-servers';
import { getAll, newStore, storeWith } from '@/test/support/store';
import { hasProgram } from '@/test/support/tools';

const SECRETS = { A: 'one' };
const execute = async (url, text) => (await connectTo({ url })).orm.$executeRawUnsafe(text);

async function schemasWithTables(url) {
  const { sql } = await connectTo({ url });
  const rows = await sql.all("SELECT CAST(schemaname AS TEXT) AS name FROM pg_tables WHERE tablename = 'keyring'");
  return rows.map(({ name }) => name).sort();
}

describe.runIf(hasServer('postgresql'))('schemas', () => {
  test.each([{ schema: 'vault' }, { search_path: 'vault,public' }, { options: '-c search_path=vault' }])(
    'the tables go where %o says',
    async (options) => {
      const url = await newDatabaseUrl('postgresql');
      await execute(url, 'CREATE SCHEMA vault; CREATE TABLE public.users (id INTEGER)');
      const store = await storeWith(SECRETS, { location: { url: withOptions(url, options) } });
      expect([await getAll(store), await schemasWithTables(url)]).toEqual([SECRETS, ['vault']]);
    },
  );

  test('the search path of the database counts, and a schema put before the tables later does not hide them', async () => {
    const url = await newDatabaseUrl('postgresql');
    const setPath = (path) =>
      execute(url, `ALTER DATABASE ${new URL(url).pathname.slice(1)} SET search_path = ${path}`);
    await execute(url, 'CREATE SCHEMA vault; CREATE SCHEMA other');
    await setPath('vault');
    await storeWith(SECRETS, { location: { url } });
    await setPath('other, vault');
    expect([await getAll(await newStore({ location: { url } })), await schemasWithTables(url)]).toEqual([
      SECRETS,
      ['vault'],
    ]);
  });

  test('two installations share a database, each in its schema', async () => {
    const url = await newDatabaseUrl('postgresql');
    const one = await storeWith(SECRETS, { location: { url } });
    const two = await storeWith({ B: 'two' }, { location: { url: withOptions(url, { schema: 'staging' }) } });
    expect([await getAll(one), await getAll(two)]).toEqual([SECRETS, { B: 'two' }]);
  });

  test('tables that 0.1.0 put in public, although the URL named a schema, keep opening', async () => {
    const url = await newDatabaseUrl('postgresql');
    const keyward = await new Keyward({ database: { url } }).holding(SECRETS);
    await execute(url, 'CREATE SCHEMA vault; COMMENT ON TABLE keyward_migrations IS NULL');
    keyward.write('keyward.json', JSON.stringify({ database: { url: withOptions(url, { schema: 'vault' }) } }));
    const server = await keyward.start();
    expect([await server.secrets(), await schemasWithTables(url)]).toEqual([SECRETS, ['public']]);
    expect(server.stderr).toContain('names the schema vault, but Keyward’s tables are in public');
  });
});

test.runIf(hasServer('postgresql') && hasProgram('pgbouncer')).each([{}, { pgbouncer: 'true', schema: 'vault' }])(
  'behind PgBouncer in transaction mode, with %o, the main job works and no setting stays on a session',
  async (options) => {
    const pooled = await behindPgBouncer(await newDatabaseUrl('postgresql'));
    const keyward = await new Keyward({ database: { url: withOptions(pooled, options) } }).holding(SECRETS);
    await keyward.ok(['rotate-key']);
    const server = await keyward.start();
    await Promise.all([1, 2, 3, 4].map(() => server.ok('PUT', '/clients/app/secrets/B', { value: 'two' })));
    expect(await server.finished(await server.ok('POST', '/rotations', {}))).toMatchObject({ state: 'done' });
    expect(await server.secrets()).toEqual({ ...SECRETS, B: 'two' });
    await keyward.ok(['backup', 'keyward.backup']);
    await keyward.ok(['doctor']);

    const { orm } = await connectTo({ url: pooled });
    const settings = () =>
      orm.$queryRawUnsafe("SELECT current_setting('lock_timeout') || current_setting('search_path') AS both");
    expect((await Promise.all([1, 2, 3, 4].map(settings))).flat()).toEqual(Array(4).fill({ both: '0"$user", public' }));
  },
);

test.runIf(hasPostgresPrograms())(
  'a user who may not create tables is told the grant, and needs no other',
  async () => {
    const owner = await ownPostgresql(await selfSignedCertificate());
    await execute(owner, "CREATE ROLE app LOGIN PASSWORD 'hunter2'; REVOKE CREATE ON SCHEMA public FROM PUBLIC");
    for (const schema of ['public', 'vault']) {
      const keyward = new Keyward({ database: { url: withOptions(owner.replace('owner', 'app'), { schema }) } });
      const { status, stderr } = await keyward.refusedStart();
      expect([status, stderr]).toEqual([1, expect.stringContaining('may not create or change tables')]);
      await execute(owner, /run: (.*)/.exec(stderr)[1].replace('the_user', 'app'));
      expect(await (await keyward.holding(SECRETS)).secrets()).toEqual(SECRETS);
    }
  },
);
