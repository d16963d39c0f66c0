import { changeSecrets } from '@/lib/operations/changes/edit-secrets';
import { updateClient } from '@/lib/operations/clients/update-client';
import { approveProposal } from '@/lib/operations/proposals/approve-proposal';
import { overridable } from '@/lib/operations/protection/overridable';
import { createRequest } from '@/lib/operations/requests/change-request';
import { handIn } from '@/lib/operations/requests/hand-in';
import type { UserCaller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { madeUp } from './made-up';

const setting = (...names: string[]): [string, { value: string }][] => names.map((name) => [name, { value: madeUp() }]);

/** A protected client with an approval and an override behind it, and a proposal, a partner's value and a link that wait. */
export async function proposeAndProtect(
  store: Store,
  team: Record<'admin' | 'developer' | 'onCall', UserCaller>,
): Promise<void> {
  const signedIn = (user: UserCaller): UserCaller => ({ ...user, authenticatedAt: new Date() });
  const [admin, onCall, { developer }] = [signedIn(team.admin), signedIn(team.onCall), team];
  const client = 'blog-prod';
  await updateClient(store, admin, { client, protected: true });
  const { proposal } = await changeSecrets(store, developer, {
    client,
    set: setting('SEARCH_API_KEY'),
    note: 'For the new search',
    propose: true,
  });
  await approveProposal(store, admin, { id: proposal?.id ?? '' });
  await overridable(changeSecrets)(store, onCall, {
    client,
    set: setting('DATABASE_PASSWORD'),
    override: 'The blog is down after the database moved',
  });

  const ask = (name: string, note: string): Promise<{ url: string }> =>
    createRequest(store, admin, { client: 'storefront', names: [name], note, origin: '' });
  const [, token = ''] = (await ask('SHIPPING_API_KEY', 'The live key of our account, please.')).url.split('#');
  await handIn(store, { kind: 'anonymous', ip: '198.51.100.7' }, { token, values: [['SHIPPING_API_KEY', madeUp()]] });
  await ask('TAX_SERVICE_TOKEN', 'For the checkout.');

  await changeSecrets(store, developer, {
    client: 'billing-prod',
    set: setting('STRIPE_WEBHOOK_SECRET', 'INVOICE_SIGNING_KEY'),
    note: 'The new webhook endpoint goes live on Monday.',
    propose: true,
  });
}
