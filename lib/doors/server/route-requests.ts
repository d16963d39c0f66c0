import { randomUUID } from 'node:crypto';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { forRecord } from '@/lib/base/text';
import { createApi, isApiPath } from '@/lib/doors/api/api';
import { errorReply, type Exchange, send, type Services } from '@/lib/doors/api/exchange';
import { callerAddress } from '@/lib/doors/api/forwarded';
import { createMetrics } from '@/lib/doors/api/metrics';
import { INSTANCES_ROUTE } from '@/lib/doors/api/with-key';
import { type Gateway, GATEWAY_ROUTE, isGatewayPath } from '@/lib/doors/gateway/gateway';
import { describeCause, toKeywardError } from '@/lib/store/db/errors';

/** Successes on these, and the polls of a login, are too frequent to be worth a line each. Metrics count them. */
const QUIET = new Set(['/api/v1/verify', '/healthz', '/readyz', '/cli/token', INSTANCES_ROUTE, GATEWAY_ROUTE, 'asset']);
/** These come in floods. The audit log has them as counts. */
const FLOODING = new Set(['invalid_key', 'wrong_credentials', 'rate_limited', 'budget_spent']);

export function routeRequests(
  services: Services,
  { dashboard, gateway }: { dashboard: (exchange: Exchange) => Promise<void>; gateway: Gateway },
  logRequests: boolean,
): RequestListener {
  const { config, log } = services.store;
  const metrics = createMetrics();
  const api = createApi(services, metrics);

  async function handle(incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
    const started = performance.now();
    const url = incoming.url ?? '/';
    const mark = url.indexOf('?');
    const path = mark < 0 ? url : url.slice(0, mark);
    const exchange: Exchange = {
      incoming,
      outgoing,
      requestId: randomUUID(),
      ip: callerAddress(incoming, config),
      path,
      query: {},
      headers: {},
      route: 'unknown',
    };
    try {
      const door = isApiPath(path) ? api : isGatewayPath(path) ? gateway.serve : dashboard;
      await door(exchange, mark < 0 ? '' : url.slice(mark + 1));
    } catch (error) {
      log.error({ requestId: exchange.requestId, cause: describeCause(error) }, 'A request failed.');
      if (outgoing.headersSent) outgoing.destroy();
      else send(exchange, errorReply(toKeywardError(error)));
    }
    metrics.count(exchange);
    const { requestId, route, refusal, ip } = exchange;
    const status = outgoing.statusCode;
    if (
      !logRequests ||
      (!refusal && status <= 400 && QUIET.has(route)) ||
      (refusal && FLOODING.has(refusal) && isFlood())
    )
      return;
    // The route's pattern, or a page's first segment: the rest of a URL is the caller's text.
    const shown = route === 'dashboard' ? forRecord(/^\/[a-z-]*/.exec(path)?.[0] ?? '/', 20) : route;
    log.info(
      {
        requestId,
        method: incoming.method,
        route: shown,
        status,
        refusal,
        ip,
        ms: Math.round(performance.now() - started),
      },
      'request',
    );
  }

  let flood = { minute: 0, lines: 0 };
  function isFlood(): boolean {
    const minute = Math.floor(Date.now() / 60_000);
    if (flood.minute !== minute) flood = { minute, lines: 0 };
    return ++flood.lines > 60;
  }

  return (incoming, outgoing) => void handle(incoming, outgoing);
}
