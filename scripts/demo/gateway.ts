import { randomInt } from 'node:crypto';
import { ignore } from '@/lib/base/async';
import type { Gate } from '@/lib/operations/keys/gate';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { createUpstream } from '@/lib/operations/upstreams/change-upstream';
import { allowCall, useCredentialPlaintext } from '@/lib/operations/upstreams/use-upstream';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';

const CALLS = [
  { preset: 'anthropic', secret: 'ANTHROPIC_API_KEY', path: 'v1/messages', model: 'claude-sonnet-4-5' },
  { preset: 'openai', secret: 'OPENAI_API_KEY', path: 'responses', model: 'gpt-5-mini' },
] as const;

/** Two upstreams and a key for them. The result notes a call to each, with made-up tokens: nothing is sent. */
export async function addAgent(store: Store, gate: Gate, admin: Caller): Promise<() => Promise<void>> {
  for (const { preset, secret } of CALLS)
    await createUpstream(store, admin, { name: preset, preset, client: 'llm-gateway', secret });
  const { id, key } = await issueKey(store, admin, {
    label: 'Coding agent',
    tier: 'client',
    upstreams: CALLS.map(({ preset }) => preset),
    allowedModels: ['claude-sonnet-*', 'gpt-5-mini'],
    monthlyTokens: 5_000_000,
  });
  return async () => {
    for (const { preset, path, model } of CALLS) {
      const request = {
        key,
        route: `POST /gateway/${preset}/${path}`,
        model,
        ip: '192.0.2.20',
        userAgent: undefined,
        onCounted: ignore,
      };
      await gate.pass(request, async (rights) => {
        await useCredentialPlaintext(
          store,
          await allowCall(store, rights, { name: preset, method: 'POST', path: `/${path}` }),
        );
        store.tokens.add(id, preset, model, { input: randomInt(2000, 60_000), output: randomInt(500, 12_000) });
      });
    }
  };
}
