import { createSync } from '@/lib/operations/syncs/change-sync';
import { pushSync } from '@/lib/operations/syncs/push-sync';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { startGitHub } from '@/scripts/stand-ins/github';
import { startVercel } from '@/scripts/stand-ins/vercel';
import { madeUp } from './made-up';

/** The platforms are stand-ins in the demo's own process. GitHub's sync is on, and Vercel's waits for its dry run. */
export async function addSyncs(store: Store, admin: Caller): Promise<void> {
  const [github, vercel] = [await startGitHub(), await startVercel()];
  github.set('NPM_TOKEN', madeUp());
  const ci = { client: 'billing-prod', name: 'github' };
  const target = { repository: 'acme/shop' };
  await createSync(store, admin, { ...ci, kind: 'github', target, token: github.token, baseUrl: github.url });
  await pushSync(store, admin, ci);

  vercel.add({ key: 'SENTRY_DSN', value: madeUp(), target: ['production', 'preview'] });
  await createSync(store, admin, {
    ...{ client: 'storefront', name: 'vercel', kind: 'vercel', target: { project: 'shop', environment: 'production' } },
    ...{ token: vercel.token, baseUrl: vercel.url, deployHook: vercel.hook },
  });
}
