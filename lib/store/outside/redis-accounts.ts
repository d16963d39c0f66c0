import { connect as connectTls } from 'node:tls';
import { Redis, type RedisOptions } from 'ioredis';
import { ignore } from '@/lib/base/async';
import type { Account } from '@/lib/pure/accounts';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import type { SourceServer } from '@/lib/pure/source-url';
import { CALL, isTheAdmin, on, refusal, tlsOf, type Accounts, type Warning } from './accounts';
import { withSocket } from './call-out';

const FORGETS = 'This Redis has no ACL file and no config file, so it forgets its users and passwords at a restart.';
const PLAIN = {
  protocol: 2,
  lazyConnect: true,
  enableReadyCheck: false,
  disableClientInfo: true,
  retryStrategy: null,
} as const;

/** SETUSER would create a user who is not there, with no rights. */
async function requireUser(redis: Redis, admin: string, account: Account): Promise<void> {
  const { name } = account;
  if (name === admin) throw isTheAdmin(account);
  const fields = (await redis.call('ACL', 'GETUSER', name)) as string[][] | null;
  if (!fields) throw refusal(`There is no user named ${name}. Create it first.`);
  if (!fields[1]?.includes('on')) throw refusal(`The user ${name} is off.`);
}

function save(redis: Redis): Promise<Warning> {
  const done = (): undefined => undefined;
  const inConfig = (): Promise<Warning> =>
    redis.call('CONFIG', 'REWRITE').then(
      done,
      on(/without a config file/, () => FORGETS),
    );
  return redis.call('ACL', 'SAVE').then(done, on(/not configured to use an ACL file/, inConfig));
}

export function redisAccounts(server: SourceServer): Accounts {
  function as<T>(user: string, password: string, work: (redis: Redis) => Promise<T>): Promise<T> {
    const tls = tlsOf(server);
    return withSocket(
      server.address,
      async (socket) => {
        class Connector {
          connect = (): Promise<unknown> =>
            Promise.resolve(tls ? connectTls({ ...tls, socket: socket.connect() }) : socket.connect());
          check = (): boolean => true;
          disconnect = ignore;
        }
        const redis = new Redis({ ...PLAIN, Connector: Connector as unknown as RedisOptions['Connector'] });
        // What a command throws says only that the connection has closed.
        const lost = new Promise<never>((_resolve, reject) => redis.on('error', reject));
        async function logInAndWork(): Promise<T> {
          await redis.connect();
          if (password || user !== 'default') await redis.call('AUTH', user, password);
          return work(redis);
        }
        return Promise.race([lost, logInAndWork()]);
      },
      CALL,
    );
  }
  const asAdmin = <T>(work: (redis: Redis) => Promise<T>): Promise<T> => as(server.user, server.password, work);

  /** Redis 6 cannot tell, and then the real command will. */
  async function may(redis: Redis, ...command: string[]): Promise<boolean> {
    const answer = redis.call('ACL', 'DRYRUN', server.user, ...command);
    return (await answer.catch(on(/unknown subcommand/i, () => 'OK'))) === 'OK';
  }

  return {
    connect: () => asAdmin((redis) => redis.call('ACL', 'WHOAMI').then(ignore)),
    check: (account) =>
      asAdmin(async (redis) => {
        await requireUser(redis, server.user, account);
        const [, aclFile] = (await redis.call('CONFIG', 'GET', 'aclfile')) as string[];
        const info = await redis.info('server');
        if (info.includes('redis_mode:cluster'))
          throw refusal('Each node of a cluster has its own users, and Keyward changes only one.');
        const needed = [['ACL', 'SETUSER', account.name], ['ACL', 'SAVE'], ...(aclFile ? [] : [['CONFIG', 'REWRITE']])];
        for (const command of needed)
          if (!(await may(redis, ...command))) throw refusal(`The admin may not run ${command.slice(0, 2).join(' ')}.`);
        return aclFile || /^config_file:\S/m.test(info) ? undefined : FORGETS;
      }),
    checkEnding: ({ name }) =>
      asAdmin(async (redis) =>
        (await may(redis, 'CLIENT', 'KILL', 'USER', name))
          ? undefined
          : 'To end connections after a leak, the admin would need CLIENT KILL.',
      ),
    setPassword: (account, password, confirm) =>
      asAdmin(async (redis) => {
        await requireUser(redis, server.user, account);
        await confirm();
        await redis.call('ACL', 'SETUSER', account.name, 'resetpass', `#${sha256Hex(password)}`);
        return save(redis);
      }),
    logIn: ({ name }, password) => as(name, password, () => Promise.resolve(undefined)),
    endConnections: ({ name }) => asAdmin(async (redis) => Number(await redis.call('CLIENT', 'KILL', 'USER', name))),
  };
}
