// The two endpoints of RFC 8628, in its own shapes: forms in, and snake case out.
import { SECOND } from '@/lib/base/time';
import { beginDeviceLogin, CODE_LIFE, finishDeviceLogin } from '@/lib/operations/logins/device-login';
import type { Store } from '@/lib/store/store';
import { json, visitorOf, type Exchange, type Reply } from './exchange';
import { parseQuery, readOpenBody } from './read-request';
import { requireOrigin } from './forwarded';

const POLL_SECONDS = 2;

const readForm = async ({ incoming }: Exchange): Promise<Partial<Record<string, string>>> =>
  parseQuery((await readOpenBody(incoming)).toString());

export async function serveDeviceCode(store: Store, exchange: Exchange): Promise<Reply> {
  const page = `${requireOrigin(exchange.incoming, store.config)}/device`;
  const { machine = '', scope } = await readForm(exchange);
  const { deviceCode, userCode } = await beginDeviceLogin(store, visitorOf(exchange), machine, scope === 'protected');
  // No verification_uri_complete: a link that needs only a click is what a phisher would send.
  return json({
    device_code: deviceCode,
    user_code: userCode,
    verification_uri: page,
    expires_in: CODE_LIFE / SECOND,
    interval: POLL_SECONDS,
  });
}

export async function serveDeviceToken(store: Store, exchange: Exchange): Promise<Reply> {
  const { grant_type: grant, device_code: code } = await readForm(exchange);
  if (grant !== 'urn:ietf:params:oauth:grant-type:device_code') return json({ error: 'unsupported_grant_type' }, 400);
  const outcome = code ? await finishDeviceLogin(store, visitorOf(exchange), code) : 'invalid_request';
  if (typeof outcome === 'string') return json({ error: outcome }, 400);
  const seconds = Math.round((Number(outcome.expiresAt) - Date.now()) / SECOND);
  return json({ access_token: outcome.key, token_type: 'Bearer', expires_in: seconds, email: outcome.email });
}
