import { createConnection, type Connection } from 'mariadb';
import { ignore } from '@/lib/base/async';
import { SECOND } from '@/lib/base/time';
import { mysqlAccount, type Account } from '@/lib/pure/accounts';
import { nativePasswordHash } from '@/lib/pure/crypto/database-password';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import type { SourceServer } from '@/lib/pure/source-url';
import { CALL, isTheAdmin, on, refusal, STATEMENT_SECONDS, tlsOf, type Accounts } from './accounts';
import { withSocket } from './call-out';

const ERRORS = { noSuchConnection: 1094, tableDenied: 1142, columnDenied: 1143, option: 1290, noSuchUser: 1396 };

async function whoIs(connection: Connection): Promise<Required<Account>> {
  const [{ account }] = await connection.query<[{ account: string }]>('SELECT CURRENT_USER() AS account');
  const at = account.lastIndexOf('@');
  return { name: account.slice(0, at), host: account.slice(at + 1) };
}

/** A name with no host means all of its accounts, or the old password would go on working from one of them. */
async function accountsNamed(connection: Connection, account: Account): Promise<{ all: string[]; warning?: string }> {
  if ((await whoIs(connection)).name === account.name) throw isTheAdmin(account);
  if (account.host) return { all: [mysqlAccount(account)] };
  const rows = await connection
    .query<{ host: string }[]>('SELECT Host AS host FROM mysql.user WHERE User = ?', [account.name])
    .catch(on([ERRORS.tableDenied, ERRORS.columnDenied], () => undefined));
  const all = (rows?.length ? rows : [{ host: '%' }]).map(({ host }) => mysqlAccount({ ...account, host }));
  return rows ? { all } : { all, warning: `The admin may not read mysql.user, so only ${account.name}@% is changed.` };
}

async function alter(connection: Connection, all: string[], change = ''): Promise<void> {
  await connection.query(`SET SESSION lock_wait_timeout = ${STATEMENT_SECONDS}`);
  await connection.query(`ALTER USER ${all.map((account) => `${account} ${change}`).join(', ')}`);
}

async function mayEnd(connection: Connection): Promise<boolean> {
  const grants = (await connection.query<string[][]>({ sql: 'SHOW GRANTS', rowsAsArray: true })).flat();
  const rights = grants.map((grant) => /^GRANT ([^`'"]*) ON \*\.\* /.exec(grant)?.[1]).join();
  return rights.includes('ALL PRIVILEGES') || (rights.includes('PROCESS') && /SUPER|CONNECTION.ADMIN/.test(rights));
}

const MAY_NOT_END = 'To end connections after a leak, the admin needs PROCESS and CONNECTION_ADMIN.';

export function mysqlAccounts(server: SourceServer): Accounts {
  function as<T>(user: string, password: string, work: (connection: Connection) => Promise<T>): Promise<T> {
    const { host, allowPublicKeyRetrieval } = server;
    const config = {
      host,
      user,
      password,
      allowPublicKeyRetrieval,
      ssl: tlsOf(server),
      connectTimeout: 2 * CALL.seconds * SECOND,
    };
    // A server could otherwise ask for any file of this machine.
    const guarded = { ...config, permitLocalInfile: false, permitRedirect: false, logParam: false };
    return withSocket(
      server.address,
      async (socket) => {
        const connection = await createConnection({ ...guarded, stream: (use) => use(undefined, socket.connect()) });
        return work(connection.on('error', ignore)).finally(() => connection.end().catch(ignore));
      },
      CALL,
    );
  }
  const asAdmin = <T>(work: (connection: Connection) => Promise<T>): Promise<T> =>
    as(server.user, server.password, work);

  return {
    connect: () => asAdmin(() => Promise.resolve()),
    check: (account) =>
      asAdmin(async (connection) => {
        const { all, warning } = await accountsNamed(connection, account);
        // With nothing to change, the statement still meets every check of the real one.
        await alter(connection, all).catch(
          on([ERRORS.noSuchUser], () =>
            Promise.reject(refusal(`There is no account ${all.join(', ')}. Create it, or give its host as name@host.`)),
          ),
        );
        return warning;
      }),
    checkEnding: () => asAdmin(async (connection) => ((await mayEnd(connection)) ? undefined : MAY_NOT_END)),
    setPassword: (account, password, confirm) =>
      asAdmin(async (connection) => {
        const { all, warning } = await accountsNamed(connection, account);
        // Held until this connection ends, so whoever takes over after `confirm` cannot be overtaken.
        const lock = [`keyward-${sha256Hex(account.name).slice(0, 32)}`, STATEMENT_SECONDS];
        await connection.query(`SET SESSION wait_timeout = ${CALL.seconds}`);
        const [{ held }] = await connection.query<[{ held: number | bigint }]>('SELECT GET_LOCK(?, ?) AS held', lock);
        if (Number(held) !== 1) throw refusal(`Another Keyward server is still changing ${account.name}. Try again.`);
        await confirm();
        const inPlainText = (): Promise<void> => alter(connection, all, `IDENTIFIED BY ${connection.escape(password)}`);
        // MySQL keeps passwords out of its logs. MariaDB does not, so it gets the hash, unless a policy must see them.
        if (!connection.serverVersion().includes('MariaDB')) await inPlainText();
        else
          await alter(connection, all, `IDENTIFIED BY PASSWORD '${nativePasswordHash(password)}'`).catch(
            on([ERRORS.option], inPlainText),
          );
        return warning;
      }),
    logIn: ({ name, host }, password) =>
      as(name, password, async (connection) => {
        const found = await whoIs(connection);
        if (found.name === name && (!host || found.host.toLowerCase() === host.toLowerCase())) return undefined;
        throw refusal(`From Keyward’s address the server takes ${name} for ${mysqlAccount(found)}, another account.`);
      }),
    endConnections: ({ name }) =>
      asAdmin(async (connection) => {
        // Without PROCESS the list would be empty, and that would pass for success.
        if (!(await mayEnd(connection))) throw refusal(MAY_NOT_END);
        const text = 'SELECT ID AS id FROM information_schema.PROCESSLIST WHERE CAST(USER AS BINARY) = ?';
        const rows = await connection.query<{ id: bigint }[]>(text, [name]);
        for (const { id } of rows) await connection.query('KILL ?', [id]).catch(on([ERRORS.noSuchConnection], ignore));
        return rows.length;
      }),
  };
}
