import { setTimeout as sleep } from 'node:timers/promises';
import { KeywardError } from '@/lib/base/errors';
import { SECOND } from '@/lib/base/time';
import type { KeyRights } from '@/lib/operations/keys/gate';
import { checkModel } from '@/lib/operations/keys/match-model';
import { newId } from '@/lib/pure/crypto/id';
import { whyUncountable } from '@/lib/pure/gateway/ask-for-usage';
import { likelyMost, mayCost } from '@/lib/pure/gateway/call-cost';
import type { Asked, Told } from '@/lib/pure/gateway/tell-model';
import { spentOf, type Hold } from '@/lib/store/counts/token-holds';
import { promptly } from '@/lib/store/db/errors';
import type { Store } from '@/lib/store/store';
import { refuseCall, type Permit } from './use-upstream';

/** For open calls to settle. */
const PATIENCE = 20 * SECOND;

/** Returns whether the key's models are limited. A call can name several, so `onRefused` is told which one it was. */
export function checkToldModel(
  { allowedModels }: KeyRights,
  { model, others = [], doubt }: Told,
  onRefused: (model: string) => void,
): boolean {
  if ((JSON.parse(allowedModels) as string[]).includes('*')) return false;
  if (doubt) throw new KeywardError('model_required', `This key is limited to some models, and ${doubt}.`);
  for (const one of [model, ...others]) {
    try {
      checkModel(allowedModels, one);
    } catch (error) {
      if (one) onRefused(one);
      throw error;
    }
  }
  return true;
}

const spent = (limit: number): KeywardError =>
  new KeywardError(
    'budget_spent',
    `This key has spent its ${limit.toLocaleString('en-US')} tokens for this month. Ask an admin for more, or wait for the 1st, in UTC.`,
  );

/**
 * Reserves what the call may use, if its key has a budget. The caller must release the hold. `stillWanted` is asked
 * after each wait, and throws to end it.
 */
export async function reserveTokens(
  store: Store,
  { key, upstream }: Permit,
  { monthlyTokens: limit, budgetId: line }: KeyRights,
  asked: Asked,
  stillWanted: () => Promise<unknown>,
): Promise<Hold | undefined> {
  if (limit === null) return undefined;
  const budgetId = line ?? key.id;
  const why = whyUncountable(asked);
  if (why)
    await refuseCall(
      store,
      key,
      upstream.settings.name,
      `This key has a budget, so its tokens must be counted, and ${why}.`,
    );
  if (!mayCost(asked)) {
    if ((await promptly(spentOf(store.db.direct.sql, store.processId, budgetId))) >= limit) throw spent(limit);
    return undefined;
  }
  const hold = { id: newId(), budgetId, limit, tokens: likelyMost(asked) };
  for (let waited = 0; ;) {
    const verdict = await store.tokens.reserve(hold);
    if (verdict === 'held') return hold;
    if (verdict === 'spent') throw spent(limit);
    if (waited >= PATIENCE)
      throw new KeywardError(
        'rate_limited',
        'Open calls have reserved what is left of this key’s budget. Try again when they end. A lower limit on output, such as max_tokens, reserves less.',
      );
    const pause = Math.min(50 + waited / 4, SECOND);
    waited += await sleep(pause, pause);
    await stillWanted();
  }
}
