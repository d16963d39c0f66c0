import path from 'node:path';
import { setFlagsFromString } from 'node:v8';
import pino from 'pino';
import { KeywardError } from '@/lib/base/errors';
import { plainLog, type Log } from '@/lib/base/log';
import { isLoopback } from '@/lib/base/url';
import { readClientFile } from '@/lib/doors/api/client-file';
import { describeAdminKey } from '@/lib/doors/cli/operator/admin-commands';
import type { StartOptions } from '@/lib/doors/cli/operator/operator-commands';
import { askHidden } from '@/lib/doors/cli/terminal';
import { createGateway } from '@/lib/doors/gateway/gateway';
import { openCustody } from '@/lib/operations/custody/custody';
import { openInstallation } from '@/lib/operations/custody/open-installation';
import { bootstrapAdminKey } from '@/lib/operations/keys/admin-key';
import { openGate } from '@/lib/operations/keys/gate';
import { plainBackupWarning } from '@/lib/operations/overview/get-installation';
import { adoptDataKeys } from '@/lib/operations/rotation/adopt-data-keys';
import { isClaimed } from '@/lib/operations/users/claim-server';
import type { Config } from '@/lib/store/config/config';
import { describeCause } from '@/lib/store/db/errors';
import { checkCertificate, readCertificate } from './certificate';
import { createDashboard } from './dashboard';
import { startJobs } from './jobs';
import { listen, type Listener } from './listener';
import { readInOwnProcess } from './read-in-own-process';
import { routeRequests } from './route-requests';
import { packageDir } from './start-next';

function logTo(stream: NodeJS.WriteStream & { fd: number }): Log {
  if (stream.isTTY) return plainLog((line) => stream.write(`${line}\n`));
  return pino(
    { base: undefined, timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) } },
    stream,
  );
}

function signalled(): Promise<void> {
  return new Promise((resolve) => {
    // The handlers stay, because a terminal and npm each pass on the same Ctrl-C.
    for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => resolve());
  });
}

/** One stray error must not end every request in flight. Node would also print it whole, with whatever it quotes. */
function outliveStrayErrors(log: Log): void {
  for (const event of ['uncaughtException', 'unhandledRejection'])
    process.on(event, (error) => log.error({ cause: describeCause(error) }, 'An error was not handled.'));
}

/** `keyward start`. It resolves once the server has stopped and all is closed. */
export async function start(options: StartOptions): Promise<void> {
  // On a large machine V8 lets garbage grow to several times what is live before it collects.
  setFlagsFromString('--heap-growing-percent=50');
  const log = logTo(process.stderr);
  const announce = logTo(process.stdout);
  const custody = openCustody(options, { log, ask: askHidden });
  const closers: (() => Promise<void>)[] = [];
  let listener!: Listener;

  // The port is taken before anything is created, so that a busy one leaves nothing half made.
  async function takePort(config: Config): Promise<void> {
    const host = options.host ?? config.host;
    if (options.dev && !isLoopback(host))
      throw new KeywardError(
        'refused',
        `--dev listens on loopback only, and ${host} is not. Leave out --dev or the host.`,
      );
    config.publicUrl = options.publicUrl ?? config.publicUrl;
    if (options.trustProxy) config.trustedProxies ||= 1;
    if (config.tls && config.publicUrl?.startsWith('http:'))
      throw new KeywardError(
        'refused',
        'With tls.certFile Keyward serves only HTTPS, so publicUrl must start with https://.',
      );
    const certificate = config.tls && (await readCertificate(config.tls, path.dirname(custody.configFile.path)));
    if (certificate && checkCertificate(certificate) < new Date())
      log.warn({}, `The certificate ${certificate.files.certFile} has expired. Renew it; that needs no restart.`);
    listener = await listen(host, options.port ?? config.port, certificate && { certificate, log });
  }

  try {
    const installation = await openInstallation(custody, {
      as: 'server',
      onConfig: takePort,
      readFile: readInOwnProcess(),
    });
    closers.push(() => installation.close());
    const stopping = signalled();
    const { store } = installation;

    store.db.serve?.();
    await adoptDataKeys(store);
    const gate = await openGate(store);
    closers.push(() => gate.close());
    const services = { store, gate, clientFile: readClientFile(packageDir) };
    const dashboard = createDashboard(services, listener.server);
    const gateway = createGateway(services);
    closers.push(gateway.idle);
    const adminKey = await bootstrapAdminKey(store);
    outliveStrayErrors(log);
    closers.push(startJobs(store));
    listener.serve(routeRequests(services, { dashboard, gateway }, !process.stderr.isTTY));

    const url = store.config.publicUrl ?? listener.url;
    const plainBackup = plainBackupWarning(store);
    if (plainBackup) log.warn({}, plainBackup);
    if (options.dev)
      log.warn({}, 'This is --dev: the master key is public and the database is not encrypted. Store nothing real.');
    if (adminKey)
      announce.info(
        { file: store.site.adminKeyFile, fingerprint: adminKey.fingerprint },
        describeAdminKey(adminKey, store.site.adminKeyFile),
      );
    const next = (await isClaimed(store)) ? '' : ' Open it to create the first user.';
    announce.info(
      { url, listening: listener.url, dataDir: store.site.dataDir },
      `Keyward is running at ${url} with its data in ${store.site.dataDir}.${next}`,
    );
    await stopping;
    store.watcher.close();
    log.info({}, 'Stopping: finishing the requests in flight.');
  } finally {
    await (listener as Listener | undefined)?.close();
    for (const close of closers.reverse()) await close();
  }
}
