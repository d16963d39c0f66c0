import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import type { Server } from 'node:http';
import path from 'node:path';
import { errorReply, send, type Exchange } from '@/lib/api/exchange';
import { ignore } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { promptly, toKeywardError } from '@/lib/db/errors';
import { BODY_TOO_LARGE, IMPORT_TOO_LARGE, LIMITS } from '@/lib/schemas/limits';
import type { Store } from '@/lib/store/store';
import { readState } from '@/lib/store/write';
import { publicOrigin } from './forwarded';
import { ADDRESS_HEADER, NONCE_HEADER, PAGE_HEADER, shareStore } from './shared-store';

/** Set by `npm run dev`: serve the pages from source, and reload them when they change. */
const sourceDir = process.env.KEYWARD_SOURCE_DIR;

function securityHeaders(nonce: string, secure: boolean): Record<string, string> {
  const policy = [
    "default-src 'self'",
    `script-src 'nonce-${nonce}' 'strict-dynamic'${sourceDir ? " 'unsafe-eval'" : ''}`,
    sourceDir ? "style-src 'self' 'unsafe-inline'" : `style-src 'self' 'nonce-${nonce}'`,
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

function checkSize({ incoming: { headers }, path: page }: Exchange): void {
  // Room for what a server action sends around the file.
  const [limit, message] = /^\/clients\/[^/]+\/import$/.test(page)
    ? [LIMITS.importBytes + 65_536, IMPORT_TOO_LARGE]
    : [LIMITS.bodyBytes, BODY_TOO_LARGE];
  if (Number(headers['content-length']) > limit) throw new KeywardError('too_large', message);
}

const UNAVAILABLE_PAGE = `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<title>Unavailable · Keyward</title><main><h1>The database is not answering</h1><p>Nothing is lost, and Keyward recovers by itself when it is back. <a href="">Try again</a>.</p></main></html>`;

async function startNext(server: Server): Promise<(exchange: Exchange) => Promise<void>> {
  const dir = sourceDir ?? path.resolve(import.meta.dirname, '..');
  if (!sourceDir && !fs.existsSync(path.join(dir, '.next', 'BUILD_ID')))
    throw new KeywardError('refused', 'The dashboard has not been built. Run "npm start", which builds it.');
  Object.assign(process.env, { NODE_ENV: sourceDir ? 'development' : 'production', NEXT_TELEMETRY_DISABLED: '1' });
  const { default: next } = await import('next');
  const app = next({ dir, dev: Boolean(sourceDir), quiet: true, httpServer: server });
  // Next prints how long its config took whatever it is told, and that line would spoil a JSON log.
  const { log } = console;
  if (!sourceDir) console.log = ignore;
  await app.prepare().finally(() => (console.log = log));
  // Either would override publicUrl inside next-auth.
  delete process.env.AUTH_URL;
  delete process.env.NEXTAUTH_URL;
  const handle = app.getRequestHandler();
  return ({ incoming, outgoing }) => handle(incoming, outgoing);
}

/** Next serves the pages. It sees only forwarded headers that were written here. */
export async function createDashboard(store: Store, server: Server): Promise<(exchange: Exchange) => Promise<void>> {
  shareStore(store);
  const handle = await startNext(server);
  return async (exchange) => {
    const { incoming, outgoing } = exchange;
    const origin = publicOrigin(incoming, store.config);
    const nonce = randomBytes(16).toString('base64');
    const security = securityHeaders(nonce, origin?.protocol === 'https:');
    for (const [name, value] of Object.entries(security)) outgoing.setHeader(name, value);
    exchange.route = exchange.path.startsWith('/_next/') ? 'asset' : 'dashboard';
    try {
      if (!origin) throw new KeywardError('invalid_input', 'The Host header is not a host.');
      checkSize(exchange);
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
    outgoing.setHeader('x-request-id', exchange.requestId);
    for (const name of Object.keys(incoming.headers))
      if (/^(x-forwarded-|x-middleware-|forwarded$)/.test(name)) incoming.headers[name] = undefined;
    Object.assign(incoming.headers, {
      'x-forwarded-host': origin.host,
      'x-forwarded-proto': origin.protocol.slice(0, -1),
      // Next takes the nonce for its scripts from this header of the request.
      'content-security-policy': security['content-security-policy'],
      [NONCE_HEADER]: nonce,
      [PAGE_HEADER]: incoming.url?.replace(/[?&]_rsc(=[^&]*)?$/, ''),
      [ADDRESS_HEADER]: exchange.ip ?? '',
    });
    return handle(exchange);
  };
}
