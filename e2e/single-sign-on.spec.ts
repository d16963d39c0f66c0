import Provider from 'oidc-provider';
import { freePort, serve } from '@/test/support/network';
import { expect, test } from './support/fixtures';
import { ageSignIns, button, heading, invite, open, setUp, throughDialog } from './support/steps';

const SSO = 'Continue with single sign-on';

/** A real provider. In place of its login page, whoever `person` names logs in at once. */
async function startProvider(keywardUrl) {
  const state = { person: undefined, logins: 0 };
  const port = await serve(async (request, response) => {
    if (!request.url.startsWith('/interaction/')) return provider.callback()(request, response);
    const grant = new provider.Grant({ accountId: state.person.email, clientId: 'keyward' });
    grant.addOIDCScope('openid email profile');
    state.logins++;
    await provider.interactionFinished(request, response, {
      login: { accountId: state.person.email },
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
    claims: { email: ['email', 'email_verified'], profile: ['name'] },
    features: { devInteractions: { enabled: false } },
    cookies: { keys: ['the cookie key of the test'] },
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    findAccount: (_context, sub) => ({ accountId: sub, claims: () => ({ sub, ...state.person }) }),
  });
  return Object.assign(state, { oidc });
}

test('only an invited, verified address gets in, and revealing later goes through the provider again', async ({
  page: admin,
  stranger,
  keyward,
}) => {
  const port = await freePort();
  const provider = await startProvider(`http://127.0.0.1:${port}`);
  keyward.write('keyward.json', JSON.stringify({ oidc: provider.oidc }));
  const server = await keyward.start(['--port', String(port)]);
  await server.fill({ A: 'hunter2' });
  await setUp(admin, server);
  await invite(admin, 'admin');

  async function arriveAs(email, verified) {
    provider.person = { email, email_verified: verified };
    await stranger.context().clearCookies();
    await stranger.goto(`${server.url}/sign-in`);
    await button(stranger, SSO).click();
  }
  for (const person of [
    ['uninvited@example.com', true],
    ['second@example.com', false],
  ]) {
    await arriveAs(...person);
    await expect(stranger.getByText('Only an invited, verified email address gets in')).toBeVisible();
  }
  await arriveAs('Second@example.com', true);
  await expect(heading(stranger, 'Overview')).toBeVisible();

  ageSignIns(keyward);
  await open(stranger, '/clients/app');
  await Promise.all([stranger.waitForEvent('load'), throughDialog(stranger, 'Reveal A', {}, SSO)]);
  await button(stranger, 'Reveal A').click();
  await expect(stranger.getByText('hunter2')).toBeVisible();
  expect([provider.logins, server.output.includes(provider.oidc.clientSecret)]).toEqual([4, false]);

  await stranger.goto(`${server.url}/api/auth/callback/oidc?code=forged&state=forged`);
  await expect(stranger.getByText('Single sign-on failed')).toBeVisible();
});
