import type { IncomingMessage } from 'node:http';
import type { Admitted } from '@/lib/operations/keys/gate';
import { WINDOW_SECONDS } from '@/lib/operations/keys/rate-counter';
import type { Policy } from '@/lib/operations/keys/rate-policy';
import type { Exchange, Reply, Services } from './exchange';

export function presentedKey({ headers }: IncomingMessage, otherHeader: string): string | undefined {
  const bearer = headers.authorization && /^bearer +(.*)/i.exec(headers.authorization)?.[1];
  return bearer || (headers[otherHeader] as string | undefined);
}

export const usualKey = (incoming: IncomingMessage): string | undefined => presentedKey(incoming, 'x-api-key');

export const INSTANCES_ROUTE = '/api/v1/clients/{client}/instances';

function policyOf({ route, query, incoming }: Exchange): Policy {
  if (route === INSTANCES_ROUTE && incoming.method === 'POST') return 'reports';
  const waits = query.wait !== undefined && route === '/api/v1/clients/{client}/export';
  return waits && incoming.headers['if-none-match'] ? 'watching' : 'default';
}

/** Serves a request only if its API key passes the gate. Cookies are never looked at. */
export function withKey(
  { gate }: Services,
  exchange: Exchange,
  serve: (admitted: Admitted) => Reply | Promise<Reply>,
  keyOf = usualKey,
): Promise<Reply> {
  const { incoming, headers } = exchange;
  return gate.pass(
    {
      key: keyOf(incoming),
      route: `${incoming.method} ${exchange.path}`,
      model: exchange.query.model,
      ip: exchange.ip,
      userAgent: incoming.headers['user-agent'],
      policy: policyOf(exchange),
      onCounted({ policy, limit, remaining, resetSeconds, exceeded }) {
        // The fields of draft-ietf-httpapi-ratelimit-headers-11.
        headers['RateLimit-Policy'] = `"${policy}";q=${limit};w=${WINDOW_SECONDS}`;
        headers.RateLimit = `"${policy}";r=${remaining};t=${resetSeconds}`;
        if (exceeded) headers['Retry-After'] = String(resetSeconds);
      },
    },
    serve,
  );
}
