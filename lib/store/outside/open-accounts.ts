import { codeOf, isKeywardError, KeywardError } from '@/lib/base/errors';
import { forRecord } from '@/lib/base/text';
import type { SourceServer } from '@/lib/pure/source-url';
import type { Accounts } from './accounts';

const DRIVERS = {
  postgresql: async () => (await import('./postgresql-accounts')).postgresqlAccounts,
  mysql: async () => (await import('./mysql-accounts')).mysqlAccounts,
  redis: async () => (await import('./redis-accounts')).redisAccounts,
};

/** A server's own words say best what is wrong, but they may repeat a statement, and so a password or its hash. */
function explain(error: unknown, { address, password: admins }: SourceServer, password = ''): KeywardError {
  if (isKeywardError(error)) return error;
  const { sqlMessage, message, syscall } = error as Partial<Record<'sqlMessage' | 'message' | 'syscall', string>>;
  if (syscall || error instanceof AggregateError)
    return new KeywardError('unavailable', `${address.host} cannot be reached (${codeOf(error)}).`);
  const said = [password, admins]
    .filter(Boolean)
    .reduce((text, secret) => text.replaceAll(secret, '…'), sqlMessage ?? message ?? 'no reason')
    .replace(/SCRAM-SHA-256\$\S*|[0-9a-f]{32,}|(?<=IDENTIFIED BY ).*/gi, '…');
  return new KeywardError('refused', `${address.host}: ${forRecord(said, 300).replace(/\.$/, '')}.`);
}

export async function openAccounts(server: SourceServer): Promise<Accounts> {
  const driver = (await DRIVERS[server.kind]())(server);
  const safely = <T>(work: Promise<T>, password?: string): Promise<T> =>
    work.catch((error: unknown) => Promise.reject(explain(error, server, password)));
  return {
    connect: () => safely(driver.connect()),
    check: (account) => safely(driver.check(account)),
    checkEnding: (account) => safely(driver.checkEnding(account)),
    setPassword: (account, password, confirm) => safely(driver.setPassword(account, password, confirm), password),
    logIn: (account, password) => safely(driver.logIn(account, password), password),
    endConnections: (account) => safely(driver.endConnections(account)),
  };
}
