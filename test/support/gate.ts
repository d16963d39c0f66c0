import { openGate } from '@/lib/operations/keys/gate';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { checkModel } from '@/lib/operations/keys/match-model';
import { OPERATOR } from '@/lib/store/rights/caller';
import { afterTest } from './clean-up';
import { newStore } from './store';

/** A store with its gate. `ask` does what /verify does, and gives `accepted` or the code of the refusal. */
export async function newGate(options) {
  const store = await newStore(options);
  const gate = await openGate(store);
  afterTest(() => gate.close());
  return {
    store,
    gate,
    /** Does something as whoever a key stands for. */
    as: ({ key }, work) =>
      gate.pass({ key, route: 'GET /', ip: '192.0.2.1', onCounted() {} }, (admitted) =>
        work(admitted.caller, admitted),
      ),
    issue: (settings) => issueKey(store, OPERATOR, { label: 'Key', tier: 'client', ...settings }),
    ask: ({ key }, request = {}) =>
      gate
        .pass({ key, route: 'GET /api/v1/verify', ip: '192.0.2.1', onCounted() {}, ...request }, ({ allowedModels }) =>
          checkModel(allowedModels, request.model),
        )
        .then(
          () => 'accepted',
          (error) => error.code,
        ),
  };
}
