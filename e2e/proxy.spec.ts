import { temporaryFile, temporaryFolder } from '@/test/support/clean-up';
import { freePort, recipe, selfSignedCertificate, startNginx, untilOpen } from '@/test/support/network';
import { Process, run } from '@/test/support/process';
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

    await walkOverHttps(page, server, url);
    expect((await server.ok('GET', '/audit?action=client.create')).items[0].ip).toBe('127.0.0.1');
  });
}

async function walkOverHttps(page, server, url) {
  await setUp(page, { ...server, url });
  await button(page, 'Sign out').click();
  await expect(heading(page, 'Sign in')).toBeVisible();
  await open(page, '/clients?open=new');
  await submit(page, ADMIN, 'Sign in');
  await submit(dialog(page), { Name: 'app' }, 'Create');
  await expect(page).toHaveURL(`${url}/clients/app`);
  expect(new Set((await page.context().cookies()).map(({ secure }) => secure))).toEqual(new Set([true]));
  await button(page, 'Use it').click();
  await expect(dialog(page)).toContainText(`${url}/cli/keyward.mjs`);
}

test('with a certificate of its own, cookies are Secure and the commands shown use HTTPS', async ({
  page,
  keyward,
}) => {
  const { cert: certFile, key: keyFile } = await selfSignedCertificate();
  keyward.write('keyward.json', JSON.stringify({ tls: { certFile, keyFile } }));
  const server = await keyward.start();
  await walkOverHttps(page, server, server.url);
});

if (hasProgram('caddy') && hasProgram('docker-compose')) {
  test('the Compose file opens only Caddy’s ports, and its two programs work together', async ({ page, keyward }) => {
    const [port, home] = [await freePort(), temporaryFolder()];
    const env = { PATH: process.env.PATH, HOME: home, KEYWARD_DOMAIN: `localhost:${port}` };
    const read = await run('docker-compose', ['-f', 'deploy/compose-https.yaml', 'config', '--format', 'json'], {
      env,
    });
    const { services } = JSON.parse(read.stdout);
    expect([services.keyward.ports, services.caddy.ports.map(({ target }) => target)]).toEqual([undefined, [80, 443]]);

    const server = await keyward.start([...services.keyward.command.slice(1), '--host=127.0.0.1']);
    const site = recipe('caddy-tls.conf', {
      'keyward:8750': new URL(server.url).host,
      'admin off': 'admin off\nskip_install_trust\nauto_https disable_redirects\ndefault_bind 127.0.0.1',
    });
    const caddy = new Process('caddy', ['run', '--config', temporaryFile(site, 'Caddyfile')], { env });
    await caddy.waitFor(/certificate obtained successfully/);
    await untilOpen(port, caddy);
    await walkOverHttps(page, server, `https://localhost:${port}`);
    expect((await server.ok('GET', '/audit?action=client.create')).items[0].ip).toBe('127.0.0.1');
  });
}
