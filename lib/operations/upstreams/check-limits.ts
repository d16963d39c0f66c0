import { KeywardError } from '@/lib/base/errors';
import type { KeyRights } from '@/lib/operations/keys/gate';
import { checkModel } from '@/lib/operations/keys/match-model';
import { whyUncountable } from '@/lib/pure/gateway/ask-for-usage';
import type { Asked, Told } from '@/lib/pure/gateway/tell-model';
import type { Store } from '@/lib/store/store';
import { refuseCall, type Permit } from './use-upstream';

/** Returns whether the key's models are limited. */
export function checkToldModel({ allowedModels }: KeyRights, { model, doubt }: Told): boolean {
  if ((JSON.parse(allowedModels) as string[]).includes('*')) return false;
  if (doubt) throw new KeywardError('model_required', `This key is limited to some models, and ${doubt}.`);
  checkModel(allowedModels, model);
  return true;
}

export async function checkBudget(
  store: Store,
  { key, upstream }: Permit,
  monthlyTokens: number,
  asked: Asked,
): Promise<void> {
  if ((await store.tokens.spent(key.id)) >= monthlyTokens)
    throw new KeywardError(
      'budget_spent',
      `This key has spent its ${monthlyTokens.toLocaleString('en-US')} tokens for this month. Ask an admin for more, or wait for the 1st, in UTC.`,
    );
  const why = whyUncountable(asked);
  if (why)
    await refuseCall(
      store,
      key,
      upstream.settings.name,
      `This key has a budget, so its tokens must be counted, and ${why}.`,
    );
}
