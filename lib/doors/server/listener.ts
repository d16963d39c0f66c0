import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { codeOf, KeywardError } from '@/lib/base/errors';
import type { Log } from '@/lib/base/log';
import { followRenewals, type Certificate } from './certificate';
import { acceptListVerb } from './list-verb';

const LONGEST_DRAIN = 20_000;
/** A stop waits for a connection that is still in its handshake. */
const LONGEST_HANDSHAKE = 10_000;

export interface Listener {
  server: Server;
  url: string;
  /** Requests that came before this call have waited for it. */
  serve(handler: RequestListener): void;
  /** Stops taking connections and lets the requests in flight finish. */
  close(): Promise<void>;
}

function listenError(error: unknown, host: string, port: number): KeywardError {
  const reasons: Record<string, string> = {
    EADDRINUSE: `Port ${port} on ${host} is already in use. Stop what is using it, or choose another with --port.`,
    EACCES: `This user may not listen on port ${port}. Choose one above 1023 with --port.`,
  };
  return new KeywardError(
    'refused',
    reasons[codeOf(error) ?? ''] ??
      `Cannot listen on ${host} (${codeOf(error)}). Give --host an address of this machine.`,
  );
}

export async function listen(
  host: string,
  port: number,
  tls?: { certificate: Certificate; log: Log },
): Promise<Listener> {
  let early: Parameters<RequestListener>[] | undefined = [];
  let handler: RequestListener = (...request) => void early?.push(request);
  // Longer than the idle timeouts of common proxies, which would otherwise reuse a connection as it closes.
  const options = { keepAliveTimeout: 65_000 };
  const secure =
    tls && createSecureServer({ ...options, ...tls.certificate.pair, handshakeTimeout: LONGEST_HANDSHAKE });
  const server: Server = secure ?? createServer(options);
  server.on('request', (incoming, outgoing) => handler(incoming, outgoing));
  acceptListVerb(server);
  await once(server.listen(port, host), 'listening').catch((error: unknown) => {
    throw listenError(error, host, port);
  });
  if (secure) followRenewals(secure, tls.certificate, tls.log);
  const shownHost = host === '0.0.0.0' || host === '::' ? 'localhost' : host.includes(':') ? `[${host}]` : host;
  return {
    server,
    url: `http${secure ? 's' : ''}://${shownHost}:${(server.address() as AddressInfo).port}`,
    serve(ready) {
      handler = ready;
      for (const request of early ?? []) ready(...request);
      early = undefined;
    },
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      const serving = handler;
      handler = (incoming, outgoing) => serving(incoming, outgoing.setHeader('Connection', 'close'));
      const sweep = setInterval(() => server.closeIdleConnections(), 20);
      const limit = setTimeout(() => server.closeAllConnections(), early ? 0 : LONGEST_DRAIN);
      await closed;
      clearInterval(sweep);
      clearTimeout(limit);
    },
  };
}
