import { z } from 'zod';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { listDebugRecords } from '@/lib/operations/keys/key-activity';
import { getKey, listKeys } from '@/lib/operations/keys/list-keys';
import { checkModel } from '@/lib/operations/keys/match-model';
import { reissueKey } from '@/lib/operations/keys/reissue-key';
import { revokeKeys } from '@/lib/operations/keys/revoke-key';
import { updateKey } from '@/lib/operations/keys/update-key';
import { listKeyTokens } from '@/lib/operations/upstreams/key-tokens';
import { byId, pageSchema, paging } from '@/lib/pure/schemas/common';
import {
  debugRecord,
  issuedKey,
  keyChanges,
  keyQuery,
  keyRecord,
  newKey,
  reissueBody,
  revokedKey,
  verification,
  verifyQuery,
  type KeyRecord,
} from '@/lib/pure/schemas/keys';
import { tokenRecord } from '@/lib/pure/schemas/upstreams';
import { refuse } from '@/lib/store/rights/allow';
import { route } from './route';

const verifyRoute = route({
  method: 'get',
  path: '/verify',
  summary: 'Decide whether the calling key may make a request',
  query: verifyQuery,
  gives: verification,
  run(store, caller, { model }, { admitted, exchange: { headers } }) {
    // Proxies let in whoever passes here, and every user and job can get a short-lived key.
    if (caller.kind !== 'key' || caller.shortKeyId) return refuse(store, caller, { action: 'access.refuse' });
    const { id: keyId, label, tier, client } = caller;
    checkModel(admitted.allowedModels, model);
    // Always all three, so that a proxy which copies them overwrites any that the caller made up.
    headers['X-Keyward-Key-Id'] = keyId;
    headers['X-Keyward-Tier'] = tier;
    headers['X-Keyward-Client'] = client ?? '';
    return { valid: true as const, keyId, label, tier, client, debug: admitted.debug };
  },
});

export const keyRoutes = [
  verifyRoute,
  route({
    method: 'post',
    path: '/keys',
    summary: 'Issue a key',
    body: newKey,
    status: 201,
    gives: issuedKey,
    run: issueKey,
  }),
  route({
    method: 'get',
    path: '/keys',
    summary: 'List keys, newest first',
    query: keyQuery,
    gives: pageSchema(keyRecord),
    run: listKeys,
  }),
  route({
    method: 'get',
    path: '/keys/{id}',
    summary: 'Get a key’s record',
    params: byId,
    gives: keyRecord,
    run: getKey,
  }),
  route({
    method: 'patch',
    path: '/keys/{id}',
    summary: 'Change a key’s settings',
    params: byId,
    body: keyChanges,
    gives: keyRecord,
    run: updateKey,
  }),
  route({
    method: 'post',
    path: '/keys/{id}/revoke',
    summary: 'Revoke a key for good',
    params: byId,
    query: z.object({
      unlessLastAdminKey: z.stringbool().default(false),
      leaked: z.stringbool().optional().describe('The overview then asks to change the values that it holds.'),
    }),
    gives: revokedKey,
    async run(store, caller, { id, unlessLastAdminKey, leaked }) {
      const { keys, warning } = await revokeKeys(store, caller, {
        ids: [id],
        evenLastAdminKey: !unlessLastAdminKey,
        leaked,
      });
      return { ...(keys[0] as KeyRecord), warning };
    },
  }),
  route({
    method: 'post',
    path: '/keys/{id}/reissue',
    summary: 'Replace a key with a new one',
    params: byId,
    body: reissueBody,
    status: 201,
    gives: issuedKey,
    run: reissueKey,
  }),
  route({
    method: 'get',
    path: '/keys/{id}/debug',
    summary: 'List a key’s recorded requests',
    params: byId,
    query: paging,
    gives: pageSchema(debugRecord),
    run: listDebugRecords,
  }),
  route({
    method: 'get',
    path: '/keys/{id}/tokens',
    summary: 'List the tokens that a key has used, newest day first',
    params: byId,
    query: paging,
    gives: pageSchema(tokenRecord),
    run: listKeyTokens,
  }),
];
