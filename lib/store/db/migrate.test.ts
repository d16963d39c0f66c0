import { expect, test } from 'vitest';
import { connectTo, dialect, newDatabaseUrl, newLocation } from '@/test/support/databases';
import { newStore, tamper } from '@/test/support/store';
import { migrate, migrations, pendingStatements } from './migrate';
import { tableNames } from './sql';
import { tables } from './tables';

const later = (sql) => [...migrations, { name: '9999_later', [dialect]: sql }];

test('servers that start together migrate once and share one keyring', async () => {
  const location = await newLocation();
  const stores = await Promise.all([1, 2, 3].map(() => newStore({ location })));
  expect(await tableNames(stores[0].db.sql)).toEqual(expect.arrayContaining(tables.map(({ name }) => name)));
  expect(new Set(stores.map(({ keyring }) => keyring.sessionKey.toString('hex'))).size).toBe(1);
  expect(await stores[0].db.orm.auditEvent.count()).toBe(1);
});

test('a migration that failed part way goes on at the next start', async () => {
  const db = await connectTo(await newLocation());
  await migrate(db);
  await expect(migrate(db, later('CREATE TABLE one (id INTEGER);\nBROKEN;'))).rejects.toThrow('9999_later failed');
  await migrate(db, later('CREATE TABLE one (id INTEGER);\nCREATE TABLE two (id INTEGER);'));
  expect(await tableNames(db.sql)).toEqual(expect.arrayContaining(['one', 'two']));
});

test.runIf(dialect === 'mysql')(
  'on MySQL, a crash between any statement and its line in the ledger is survived',
  async () => {
    const db = await connectTo(await newLocation());
    const statements = await pendingStatements(db.sql);
    for (let count = 1; count <= statements.length; count++) {
      const upToHere = migrations.map(({ name }) => ({
        name,
        mysql: statements
          .slice(0, count)
          .map((one) => (one.name === name ? `${one.text};\n` : ''))
          .join(''),
      }));
      const { name, index } = statements[count - 1];
      if (name === migrations[1].name && index === 0)
        await db.sql.run(
          "INSERT INTO users (id, email, name, role, created_at) VALUES ('u', '', '', 'auditor', NOW())",
        );
      await migrate(db, upToHere);
      await db.sql.run('UPDATE keyward_migrations SET statements = statements - 1 WHERE name = ?', [name]);
      await migrate(db, upToHere);
    }
    expect(await db.sql.all('SELECT role FROM users')).toEqual([{ role: 'auditor' }]);
    expect(await pendingStatements(db.sql)).toEqual([]);
  },
);

test('a database that a newer Keyward has written is refused', async () => {
  const store = await newStore();
  await migrate(store.db, later('CREATE TABLE one (id INTEGER);'));
  await expect(newStore({ location: store.location })).rejects.toThrow('newer Keyward');
});

test('another program’s tables are not taken over', async () => {
  const location = dialect === 'sqlite' ? await newLocation() : { url: await newDatabaseUrl() };
  await tamper({ db: await connectTo(location) }, 'CREATE TABLE users (id INTEGER)');
  await expect(newStore({ location })).rejects.toThrow('that Keyward did not make');
});

test('the database itself refuses a tier that does not exist, and allows all models by default', async () => {
  const store = await newStore();
  const insert = (tier) =>
    tamper(
      store,
      `INSERT INTO "keys" (id, hash, tier, label, label_folded, created_at) VALUES ('k', 'h', ?, '', '', ?)`,
      [tier, new Date()],
    );
  await expect(insert('root')).rejects.toThrow();
  await insert('client');
  expect((await store.db.orm.apiKey.findFirst()).allowedModels).toBe('["*"]');
});
