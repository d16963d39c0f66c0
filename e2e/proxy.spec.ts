import { freePort, recipe, selfSignedCertificate, startNginx } from '@/test/support/network';
import { hasProgram } from '@/test/support/tools';
import { expect, test } from './support/fixtures';
import { ADMIN, button, dialog, heading, open, setUp, submit } from './support/steps';

test.use({ ignoreHTTPSErrors: true, extraHTTPHeaders: { 'x-forwarded-for': '192.0.2.66' } });

if (hasProgram('nginx') && hasProgram('openssl')) {
  test('behind nginx with TLS on another port, sign-in and actions work, cookies are Secure and the address is the real one', async ({
    page,
    keyward,
  }) => {
    const [port, { cert, key }] = [await freePort(), await selfSignedCertificate()];
    const url = `https://localhost:${port}`;
    keyward.write('keyward.json', JSON.stringify({ publicUrl: url, trustProxy: true }));
    const server = await keyward.start();
    const site = recipe('nginx-tls.conf', {
      443: `127.0.0.1:${port}`,
      8750: new URL(server.url).port,
      '/etc/ssl/keyward.crt': cert,
      '/etc/ssl/keyward.key': key,
    });
    // nginx calls from another address than the browser does, so that the log can tell the two apart.
    await startNginx(port, `proxy_bind 127.0.0.2; ${site}`);

    await setUp(page, { ...server, url });
    await button(page, 'Sign out').click();
    await expect(heading(page, 'Sign in')).toBeVisible();
    await open(page, '/clients?open=new');
    await submit(page, ADMIN, 'Sign in');
    await submit(dialog(page), { Name: 'app' }, 'Create');
    await expect(page).toHaveURL(`${url}/clients/app`);
    expect(new Set((await page.context().cookies()).map(({ secure }) => secure))).toEqual(new Set([true]));
    expect((await server.ok('GET', '/audit?action=client.create')).items[0].ip).toBe('127.0.0.1');
  });
}
