import type { IncomingMessage } from 'node:http';
import { ignore } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { sendError, type Exchange, type Services } from '@/lib/doors/api/exchange';
import { usualKey, withKey } from '@/lib/doors/api/with-key';
import type { Admitted, KeyRights } from '@/lib/operations/keys/gate';
import { checkBudget, checkToldModel } from '@/lib/operations/upstreams/check-limits';
import { allowCall } from '@/lib/operations/upstreams/use-upstream';
import { codingsOf } from '@/lib/pure/gateway/headers';
import { withoutKeys } from '@/lib/pure/gateway/path-rule';
import { tellModel, type Asked } from '@/lib/pure/gateway/tell-model';
import { callUpstream } from './call-upstream';
import { readBody, type Body } from './read-body';
import { refusalReply } from './refusal';
import { createRoom } from './room';

const MIB = 1024 * 1024;
const OPEN_CALLS = { all: 1000, eachKey: 750 };
const BODY_BYTES = { all: 64 * MIB, eachKey: 48 * MIB };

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
  const [calls, bodies] = [createRoom(OPEN_CALLS), createRoom(BODY_BYTES)];

  async function pass(exchange: Exchange, given: string, admitted: Admitted): Promise<{ status: number }> {
    const { incoming } = exchange;
    const { method = 'GET', headers } = incoming;
    const [, name = '', path = ''] = /^\/gateway\/([^/]*)(.*)$/s.exec(exchange.path) ?? [];
    const aim = { name: name.toLowerCase(), method, path };
    const giveBack = calls.take(admitted.caller.id, 1);
    if (!giveBack) throw new KeywardError('unavailable', 'Too many calls are open through the gateway. Try again.');
    let body: Body | undefined;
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
        contentType: headers['content-type'] ?? '',
        compressed: codingsOf(headers).length > 0,
        facts: body.facts,
      };
      const told = tellModel(asked);
      if (told.model) admitted.noteModel(told.model);
      const isLimited = checkToldModel(rights, told);
      if (rights.monthlyTokens !== null) await checkBudget(store, permit, rights.monthlyTokens, asked);
      const status = await callUpstream(store, exchange, {
        permit,
        target: (permit.upstream.basePath + path || '/') + (query && `?${query}`),
        asked,
        body,
        model: told.model,
        judged: isLimited && body.facts !== undefined,
        recheck: async () => allowCall(store, await admitted.again(), aim),
      });
      return { status };
    } finally {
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
    idle: () => calls.empty().then(ignore),
  };
}
