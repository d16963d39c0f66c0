import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { ignore } from '@/lib/base/async';
import { fetchFilePlaintext } from '@/lib/operations/fetching/export-secrets';
import { answerLogin } from '@/lib/operations/logins/answer-login';
import { beginDeviceLogin, finishDeviceLogin } from '@/lib/operations/logins/device-login';
import { createTrust } from '@/lib/operations/trusts/create-trust';
import { logIn } from '@/lib/operations/trusts/log-in';
import type { UserCaller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';

const GITHUB = { issuer: 'https://token.actions.githubusercontent.com', audience: 'https://keyward.example.com' };

/** The trust has a pasted key of the demo's own, so no issuer is called. Returns a function that runs a job on a branch. */
export async function addTrust(store: Store, admin: UserCaller): Promise<(branch: string) => Promise<void>> {
  const { privateKey, publicKey } = await generateKeyPair('ES256');
  const { name: trust } = await createTrust(store, admin, {
    name: 'storefront-github',
    ...GITHUB,
    claims: { repository_id: '123456789', ref: 'refs/heads/main' },
    jwks: { keys: [await exportJWK(publicKey)] },
    ttlSeconds: 900,
    grants: [{ level: 'read', client: 'storefront' }],
  });
  return async (branch) => {
    const claims = { repository_id: '123456789', repository: 'example/storefront', ref: `refs/heads/${branch}` };
    const jwt = await new SignJWT({ ...claims, iss: GITHUB.issuer, aud: GITHUB.audience })
      .setProtectedHeader({ alg: 'ES256' })
      .setExpirationTime('5m')
      .sign(privateKey);
    const job = await logIn(store, { kind: 'anonymous', ip: '192.0.2.30' }, { trust, jwt }).catch(ignore);
    if (job) await fetchFilePlaintext(store, job.caller, { client: 'storefront', format: 'json' });
  };
}

/** Returns the personal key. */
export async function logInLaptop(store: Store, admin: UserCaller): Promise<string> {
  const laptop = { kind: 'anonymous', ip: admin.ip } as const;
  const { userCode, deviceCode } = await beginDeviceLogin(store, laptop, 'demo-laptop');
  await answerLogin(store, admin, { code: userCode.replace('-', ''), approved: true });
  const outcome = await finishDeviceLogin(store, laptop, deviceCode);
  if (typeof outcome === 'string') throw new Error(`The demo's login ended with ${outcome}.`);
  return outcome.key;
}
