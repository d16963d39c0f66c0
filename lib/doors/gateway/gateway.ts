import { setMaxListeners } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { KeywardError } from '@/lib/base/errors';
import { SECOND } from '@/lib/base/time';
import { sendError, type Exchange, type Services } from '@/lib/doors/api/exchange';
import { cutShort } from '@/lib/doors/api/read-request';
import { usualKey, withKey } from '@/lib/doors/api/with-key';
import type { Admitted, KeyRights } from '@/lib/operations/keys/gate';
import { checkToldModel, reserveTokens } from '@/lib/operations/upstreams/check-limits';
import { allowCall, type Permit } from '@/lib/operations/upstreams/use-upstream';
import { codingsOf } from '@/lib/pure/gateway/headers';
import { withoutKeys } from '@/lib/pure/gateway/path-rule';
import { tellModel, type Asked } from '@/lib/pure/gateway/tell-model';
import type { Hold } from '@/lib/store/counts/token-holds';
import { callUpstream } from './call-upstream';
import { readBody, type Body } from './read-body';
import { refusalReply } from './refusal';
import { createRoom } from './room';

const MIB = 1024 * 1024;
const OPEN_CALLS = { all: 1000, eachKey: 750 };
const BODY_BYTES = { all: 64 * MIB, eachKey: 48 * MIB };
/** At a stop, for answers that are still being read after their callers have gone. */
const LAST_WAIT = 5 * SECOND;

export const GATEWAY_ROUTE = '/gateway/*';
export const isGatewayPath = (path: string): boolean => path.startsWith('/gateway/');

export interface Gateway {
  serve: (exchange: Exchange, query: string) => Promise<void>;
  /** Resolves when no call is open, so that all their tokens have been counted. */
  idle: () => Promise<void>;
}

/** Each SDK has its own header for a key. None of them is a cookie or a URL. */
function keyOf(incoming: IncomingMessage): string | undefined {
  const usual = usualKey(incoming);
  if (usual?.startsWith('sk-cap-')) return usual;
  for (const [name, value] of Object.entries(incoming.headers)) {
    const key = name === 'cookie' ? undefined : /^(?:\w+ )?(sk-cap-\w+)$/.exec(String(value))?.[1];
    if (key) return key;
  }
  return usual;
}

export function createGateway(services: Services): Gateway {
  const { store } = services;
  const calls = createRoom(OPEN_CALLS);
  const bodies = createRoom(BODY_BYTES);
  const stopping = new AbortController();
  setMaxListeners(OPEN_CALLS.all, stopping.signal);

  async function pass(exchange: Exchange, given: string, admitted: Admitted): Promise<{ status: number }> {
    const { incoming } = exchange;
    const { method = 'GET', headers } = incoming;
    const [, name = '', path = ''] = /^\/gateway\/([^/]*)(.*)$/s.exec(exchange.path) ?? [];
    const aim = { name: name.toLowerCase(), method, path };
    // Codex turns to HTTP at once on this status, and retries on any other. A proxy drops `Upgrade`, but not this header.
    if (headers['sec-websocket-key'])
      throw new KeywardError('no_websocket', 'The gateway carries no WebSocket. Use HTTP.');
    const giveBack = calls.take(admitted.caller.id, 1);
    if (!giveBack) throw new KeywardError('unavailable', 'Too many calls are open through the gateway. Try again.');
    let body: Body | undefined;
    let hold: Hold | undefined;
    try {
      let rights: KeyRights = admitted;
      let permit = await allowCall(store, rights, aim);
      const wasWhole = incoming.complete;
      body = await readBody(incoming, bodies, permit.key.id);
      // A caller could otherwise open requests now, and finish them after the key is revoked.
      if (!wasWhole) permit = await allowCall(store, (rights = await admitted.again()), aim);

      const query = given && withoutKeys(given);
      const asked: Asked = {
        method,
        path: permit.path,
        query,
        compressed: codingsOf(headers).length > 0,
        facts: body.facts,
      };
      const told = tellModel(asked);
      if (told.model) admitted.noteModel(told.model);
      const isLimited = checkToldModel(rights, told, admitted.noteModel);
      const recheck = async (): Promise<Permit> => allowCall(store, await admitted.again(), aim);
      hold = await reserveTokens(store, permit, rights, asked, async () => {
        if (incoming.socket.destroyed) throw cutShort();
        permit = await recheck();
      });
      const status = await callUpstream(store, exchange, {
        permit,
        target: (permit.upstream.basePath + path || '/') + (query && `?${query}`),
        asked,
        body,
        model: told.model,
        judged: isLimited && body.facts?.opensAt !== undefined,
        reserved: hold?.tokens,
        recheck,
        stopping: stopping.signal,
      });
      return { status };
    } finally {
      if (hold) store.tokens.release(hold.id);
      body?.release();
      giveBack();
    }
  }

  return {
    async serve(exchange, query) {
      exchange.route = GATEWAY_ROUTE;
      try {
        await withKey(services, exchange, (admitted) => pass(exchange, query, admitted), keyOf);
      } catch (error) {
        if (exchange.outgoing.headersSent) throw error;
        sendError(services, exchange, error, refusalReply);
      }
    },
    async idle() {
      const timer = setTimeout(() => stopping.abort(), LAST_WAIT);
      await calls.empty();
      clearTimeout(timer);
    },
  };
}
