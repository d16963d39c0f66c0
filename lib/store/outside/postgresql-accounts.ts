import pg from 'pg';
import { ignore } from '@/lib/base/async';
import { postgresqlName, type Account } from '@/lib/pure/accounts';
import { newDatabasePassword, scramVerifier } from '@/lib/pure/crypto/database-password';
import type { SourceServer } from '@/lib/pure/source-url';
import { CALL, isTheAdmin, refusal, STATEMENT_SECONDS, tlsOf, type Accounts } from './accounts';
import { withSocket } from './call-out';

const ROLE = `SELECT rolcanlogin AS "logsIn", rolvaliduntil < now() AS expired, rolname = session_user AS "isAdmin",
  has_database_privilege(oid, current_database(), 'CONNECT') AS connects FROM pg_catalog.pg_roles WHERE rolname = $1`;
const MAY_END = `SELECT pg_has_role($1::name, 'USAGE') OR pg_has_role('pg_signal_backend', 'USAGE') AS may`;

async function requireRole(client: pg.Client, account: Account): Promise<void> {
  const { name } = account;
  const [role] = (await client.query<Record<string, boolean>>(ROLE, [name])).rows;
  if (!role) throw refusal(`There is no role named ${name}. Create it first.`);
  if (role.isAdmin) throw isTheAdmin(account);
  if (!role.logsIn) throw refusal(`The role ${name} lacks LOGIN.`);
  if (role.expired) throw refusal(`The role ${name} is past its VALID UNTIL.`);
  if (!role.connects) throw refusal(`The role ${name} lacks CONNECT on this database.`);
}

/** Leaves the transaction open. The server gets a verifier, so no password can reach its log. */
async function beginChange(client: pg.Client, { name }: Account, password: string): Promise<void> {
  await client.query(`BEGIN; SET LOCAL statement_timeout = '${STATEMENT_SECONDS}s';
    SET LOCAL idle_in_transaction_session_timeout = '${CALL.seconds}s'`);
  await client.query(`ALTER ROLE ${postgresqlName(name)} PASSWORD '${await scramVerifier(password)}'`);
}

export function postgresqlAccounts(server: SourceServer): Accounts {
  // The password is a function, or the driver would take an empty one from Keyward's own environment.
  function as<T>(user: string, password: () => string, work: (client: pg.Client) => Promise<T>): Promise<T> {
    const config = { host: server.host, user, password, database: server.database || 'postgres', ssl: tlsOf(server) };
    return withSocket(
      server.address,
      async (socket) => {
        const client = new pg.Client({ ...config, application_name: 'keyward', stream: () => socket });
        await client.on('error', ignore).connect();
        return work(client).finally(() => client.end());
      },
      CALL,
    );
  }
  const asAdmin = <T>(work: (client: pg.Client) => Promise<T>): Promise<T> =>
    as(server.user, () => server.password, work);

  return {
    connect: () => asAdmin(() => Promise.resolve()),
    check: (account) =>
      asAdmin(async (client) => {
        await requireRole(client, account);
        // The rules for who may alter a role differ between versions, so the server is asked by trying.
        await beginChange(client, account, newDatabasePassword());
        await client.query('ROLLBACK');
        return undefined;
      }),
    checkEnding: ({ name }) =>
      asAdmin(async (client) => {
        const [row] = (await client.query<{ may: boolean }>(MAY_END, [name])).rows;
        return row?.may ? undefined : 'To end connections after a leak, the admin would need pg_signal_backend.';
      }),
    setPassword: (account, password, confirm) =>
      asAdmin(async (client) => {
        await beginChange(client, account, password);
        // The role's row is locked now, so whoever takes over after this cannot be overtaken.
        await confirm();
        await client.query('COMMIT');
        return undefined;
      }),
    async logIn({ name }, password) {
      const asked: string[] = [];
      await as(
        name,
        () => (asked.push(name), password),
        (client) => client.query('SELECT 1'),
      );
      return asked.length > 0 ? undefined : 'The server asked for no password: pg_hba.conf trusts Keyward’s address.';
    },
    endConnections: ({ name }) =>
      asAdmin(async (client) => {
        const text = 'SELECT pg_terminate_backend(pid) FROM pg_catalog.pg_stat_activity WHERE usename = $1';
        return (await client.query(text, [name])).rows.length;
      }),
  };
}
