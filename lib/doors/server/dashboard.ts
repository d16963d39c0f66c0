import { randomBytes } from 'node:crypto';
import type { Server } from 'node:http';
import { KeywardError } from '@/lib/base/errors';
import { errorReply, send, type Exchange, type Services } from '@/lib/doors/api/exchange';
import { publicOrigin } from '@/lib/doors/api/forwarded';
import {
  ADDRESS_HEADER,
  CHECKSUM_HEADER,
  NONCE_HEADER,
  PAGE_HEADER,
  shareStore,
} from '@/lib/doors/dashboard/shared-store';
import { promptly, toKeywardError } from '@/lib/store/db/errors';
import { readState } from '@/lib/store/write';
import { limitBody } from './limit-body';
import { nextOnDemand, projectDir } from './start-next';

function securityHeaders(nonce: string, secure: boolean): Record<string, string> {
  const policy = [
    "default-src 'self'",
    `script-src 'nonce-${nonce}' 'strict-dynamic'${projectDir ? " 'unsafe-eval'" : ''}`,
    projectDir ? "style-src 'self' 'unsafe-inline'" : `style-src 'self' 'nonce-${nonce}'`,
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ];
  return {
    'content-security-policy': policy.join('; '),
    'x-frame-options': 'DENY',
    'x-content-type-options': 'nosniff',
    'referrer-policy': 'same-origin',
    'cross-origin-resource-policy': 'same-origin',
    ...(secure && { 'strict-transport-security': 'max-age=31536000' }),
  };
}

const API_KEY_IN_PATH = /sk-cap-[A-Z2-7]{52}/i;

const UNAVAILABLE_PAGE = `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<title>Unavailable · Keyward</title><main><h1>The database is not answering</h1><p>Nothing is lost, and Keyward recovers by itself when it is back. <a href="">Try again</a>.</p></main></html>`;

/** Next serves the pages. It sees only forwarded headers that were written here. */
export function createDashboard(
  { store, clientFile }: Services,
  server: Server,
): (exchange: Exchange) => Promise<void> {
  shareStore(store);
  const handle = nextOnDemand(server, store.log);
  return async (exchange) => {
    const { outgoing } = exchange;
    const origin = publicOrigin(exchange.incoming, store.config);
    const nonce = randomBytes(16).toString('base64');
    const security = securityHeaders(nonce, origin?.protocol === 'https:');
    for (const [name, value] of Object.entries(security)) outgoing.setHeader(name, value);
    exchange.route = exchange.path.startsWith('/_next/') ? 'asset' : 'dashboard';
    try {
      if (!origin) throw new KeywardError('invalid_input', 'The Host header is not a host.');
      // Next repeats the path in every page, its 404 too, and the way to the sign-in page puts it in another URL.
      if (API_KEY_IN_PATH.test(exchange.path))
        throw new KeywardError('not_found', 'There is no such page. An API key goes in a header, never in a URL.');
      exchange.incoming = await limitBody(exchange);
      if (exchange.route === 'dashboard') await promptly(readState(store.db.sql));
    } catch (thrown) {
      const error = toKeywardError(thrown);
      return send(
        exchange,
        error.status === 503
          ? { status: 503, headers: { 'Content-Type': 'text/html' }, body: UNAVAILABLE_PAGE }
          : errorReply(error),
      );
    }
    const { incoming } = exchange;
    outgoing.setHeader('x-request-id', exchange.requestId);
    for (const name of Object.keys(incoming.headers))
      if (/^(x-forwarded-|x-middleware-|forwarded$)/.test(name)) incoming.headers[name] = undefined;
    Object.assign(incoming.headers, {
      'x-forwarded-host': origin.host,
      'x-forwarded-proto': origin.protocol.slice(0, -1),
      // Next takes the nonce for its scripts from this header of the request.
      'content-security-policy': security['content-security-policy'],
      [NONCE_HEADER]: nonce,
      [CHECKSUM_HEADER]: clientFile.sha256,
      [PAGE_HEADER]: incoming.url?.replace(/[?&]_rsc(=[^&]*)?$/, ''),
      [ADDRESS_HEADER]: exchange.ip ?? '',
    });
    return handle(exchange);
  };
}
