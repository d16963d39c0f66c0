import { setTimeout as sleep } from 'node:timers/promises';
import { KeywardError } from '@/lib/base/errors';
import { SECOND } from '@/lib/base/time';
import { vaultError } from '@/lib/doors/vault/reply';
import { serveVault } from '@/lib/doors/vault/vault-routes';
import { promptly } from '@/lib/store/db/errors';
import { createWriteCheck } from '@/lib/store/processes/readiness';
import { accessRoutes } from './access-routes';
import { auditRoutes } from './audit-routes';
import { backupRoutes } from './backup-routes';
import { changeRoutes } from './change-routes';
import { serveDeviceCode, serveDeviceToken } from './device-routes';
import { answer, download, errorReply, type Exchange, json, type Reply, type Services } from './exchange';
import { holderRoutes } from './holder-routes';
import { keyRoutes } from './key-routes';
import { loginRoutes } from './login-routes';
import type { Metrics } from './metrics';
import { personalRoutes } from './personal-routes';
import { projectRoutes } from './project-routes';
import { proposalRoutes } from './proposal-routes';
import { parseQuery } from './read-request';
import { rotationRoutes } from './rotation-routes';
import { createRouter } from './router';
import { secretRoutes } from './secret-routes';
import { replacementRoutes } from './replacement-routes';
import { sourceRoutes } from './source-routes';
import { syncRoutes } from './sync-routes';
import { loginRoute, trustRoutes } from './trust-routes';
import { upstreamRoutes } from './upstream-routes';
import { valueRoutes } from './value-routes';
import { webhookRoutes } from './webhook-routes';
import { withKey } from './with-key';

const routes = [
  ...keyRoutes,
  ...secretRoutes,
  ...personalRoutes,
  ...holderRoutes,
  ...valueRoutes,
  ...changeRoutes,
  ...proposalRoutes,
  ...projectRoutes,
  ...accessRoutes,
  ...trustRoutes,
  ...loginRoutes,
  ...rotationRoutes,
  ...sourceRoutes,
  ...syncRoutes,
  ...replacementRoutes,
  ...webhookRoutes,
  ...upstreamRoutes,
  ...auditRoutes,
  ...backupRoutes,
];

export function isApiPath(path: string): boolean {
  return /^\/((api\/v1|v1|cli)(\/|$)|(healthz|readyz|metrics)$)/.test(path);
}

const nextSecond = (): Promise<void> => sleep(SECOND - (Date.now() % SECOND));

/** Every route under /api/v1 but the login is added through the gate in the one loop below, so none can leave it out. */
export function createApi(services: Services, metrics: Metrics): (exchange: Exchange, query: string) => Promise<void> {
  const { store, clientFile } = services;
  const { add, find } = createRouter();

  for (const route of routes) {
    add(route.method, `/api/v1${route.path}`, (exchange, params) => {
      const serve = (): Promise<Reply> =>
        withKey(services, exchange, (admitted) => route.serve(store, admitted, exchange, params()));
      return route.gathers && exchange.query.routine === 'true' ? nextSecond().then(serve) : serve();
    });
  }
  add('post', `/api/v1${loginRoute.path}`, (exchange) => loginRoute.serveVisitor(store, exchange));
  add('post', '/cli/device', (exchange) => serveDeviceCode(store, exchange));
  add('post', '/cli/token', (exchange) => serveDeviceToken(store, exchange));
  add('get', '/cli/keyward.mjs', () =>
    download({ fileName: 'keyward.mjs', contentType: 'text/javascript; charset=utf-8' }, clientFile.text),
  );
  let description: Reply | undefined;
  add(
    'get',
    '/api/v1/openapi.json',
    async () => (description ??= json((await import('./openapi')).describeApi([...routes, loginRoute]))),
  );
  add('get', '/healthz', () => json({ ok: true }));
  const canWrite = createWriteCheck(store);
  add('get', '/readyz', () => promptly(canWrite()).then(() => json({ ok: true })));
  add('get', '/metrics', (exchange) => withKey(services, exchange, ({ caller }) => metrics.report(store, caller)));
  add('all', '/v1/*', (exchange) => serveVault(services, exchange));

  return (exchange, query) => {
    const { method = 'GET' } = exchange.incoming;
    const handler = find(method === 'HEAD' ? 'GET' : method, exchange.path);
    exchange.route = handler?.pattern ?? 'unknown';
    const work = (): Reply | Promise<Reply> => {
      if (!handler)
        throw new KeywardError(
          'not_found',
          `There is no ${method} route at this path. /api/v1/openapi.json lists them.`,
        );
      exchange.query = parseQuery(query);
      return handler.serve(exchange, handler.params);
    };
    return answer(services, exchange, work, exchange.route === '/v1/*' ? vaultError : errorReply);
  };
}
