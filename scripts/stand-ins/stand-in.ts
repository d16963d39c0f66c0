// Stand-ins for platforms, on loopback, for the tests and the demo. test/syncs/official-schemas.test.ts holds them to
// the platforms' own schemas.
import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

export interface Asked<Body = unknown> {
  method: string;
  path: string;
  query: Record<string, string>;
  headers: http.IncomingHttpHeaders;
  body: Body;
}

export type Reply = [status: number, body?: unknown, headers?: Record<string, string>];

export interface StandIn {
  url: string;
  /** The one that it accepts. */
  token: string;
  exchanges: (Asked & { reply?: Reply })[];
  /** It may answer in the platform's place, wait first, or let the platform act and then answer otherwise. */
  intercept?: (asked: Asked, act: () => Reply) => Reply | undefined | Promise<Reply | undefined>;
  close: () => void;
}

export async function startStandIn<Body>(
  token: string,
  answer: (asked: Asked<Body>, isAllowed: boolean) => Reply,
): Promise<StandIn> {
  async function handle(request: http.IncomingMessage, response: http.ServerResponse): Promise<void> {
    const { method = '', headers } = request;
    const { pathname: path, searchParams } = new URL(request.url ?? '', standIn.url);
    const sent = await text(request);
    const asked = {
      method,
      path,
      query: Object.fromEntries(searchParams),
      headers,
      body: (sent ? JSON.parse(sent) : undefined) as Body,
    };
    const exchange: StandIn['exchanges'][number] = asked;
    standIn.exchanges.push(exchange);
    const act = (): Reply => answer(asked, headers.authorization === `Bearer ${standIn.token}`);
    exchange.reply = (await standIn.intercept?.(asked, act)) ?? act();
    const [status, body, more] = exchange.reply;
    response.writeHead(status, { 'Content-Type': 'application/json', ...more }).end(JSON.stringify(body));
  }
  const server = http.createServer(
    (request, response) => void handle(request, response).catch(() => response.destroy()),
  );
  await once(server.unref().listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const standIn: StandIn = { url, token, exchanges: [], close: () => server.close().closeAllConnections() };
  return standIn;
}

let last = 0;
/** A time in milliseconds that no other change has. */
export const tick = (): number => (last = Math.max(Date.now(), last + 1));
