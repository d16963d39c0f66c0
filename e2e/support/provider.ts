import Provider from 'oidc-provider';
import { freePort, serve } from '@/test/support/network';
import { button } from './steps';

export const SSO = 'Continue with single sign-on';

/**
 * A real provider, which stands in for others by the claims that it is given for the ID token and for UserInfo. In place
 * of its login page, that person logs in at once. With `ignoresAge` it never logs anyone in twice, and sends no `auth_time`.
 */
async function startProvider(keywardUrl, ignoresAge) {
  const state = { claims: {}, logins: 0 };
  const port = await serve(async (request, response) => {
    const accountId = state.claims.userinfo?.email;
    if (ignoresAge) request.url = request.url.replace(/&(max_age|prompt)=[^&]*/g, '');
    if (!request.url.startsWith('/interaction/')) return provider.callback()(request, response);
    const grant = new provider.Grant({ accountId, clientId: 'keyward' });
    grant.addOIDCScope('openid email profile');
    state.logins++;
    await provider.interactionFinished(request, response, {
      login: { accountId },
      consent: { grantId: await grant.save() },
    });
  });
  const oidc = { issuer: `http://localhost:${port}`, clientId: 'keyward', clientSecret: 'the secret of the test' };
  const provider = new Provider(oidc.issuer, {
    clients: [
      {
        client_id: oidc.clientId,
        client_secret: oidc.clientSecret,
        redirect_uris: [`${keywardUrl}/api/auth/callback/oidc`],
      },
    ],
    claims: { email: ['email', 'email_verified', 'xms_edov'], profile: ['name'] },
    conformIdTokenClaims: false,
    features: { devInteractions: { enabled: false } },
    cookies: { keys: ['the cookie key of the test'] },
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    findAccount: (_context, sub) => ({ accountId: sub, claims: (place) => ({ sub, ...state.claims[place] }) }),
  });
  return Object.assign(state, { oidc });
}

/** A server that holds the secret `app/A`, and its provider. */
export async function startWithProvider(keyward, { ignoresAge = false, ...settings } = {}) {
  const port = await freePort();
  const provider = await startProvider(`http://127.0.0.1:${port}`, ignoresAge);
  keyward.write('keyward.json', JSON.stringify({ oidc: { ...provider.oidc, ...settings } }));
  const server = await keyward.start(['--port', String(port)]);
  await server.fill({ A: 'hunter2' });

  async function arrive(page, userinfo, idToken = {}) {
    provider.claims = { userinfo, id_token: idToken };
    await page.context().clearCookies();
    await page.goto(`${server.url}/sign-in`);
    await button(page, SSO).click();
  }
  return { server, provider, arrive };
}
