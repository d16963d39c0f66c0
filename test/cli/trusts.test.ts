import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { temporaryFile } from '@/test/support/clean-up';
import { gitHubJob, startIssuer, trusting } from '@/test/support/issuer';
import { aimed, Keyward, node } from '@/test/support/keyward';

const SHOW = node('console.log(process.env.A)');
const jobOf = (server) => Object.assign(new Keyward(), { words: ['--url', server.url, '--trust', 'deploy'] });

test('a trust is created, given access, used, looked into and deleted by commands', { tags: 'quick' }, async () => {
  const { keyward, server } = await aimed({ A: 'one' });
  const [issuer, job] = [await startIssuer(), jobOf(server)];
  const jwks = temporaryFile(Buffer.from(`\uFEFF${JSON.stringify(issuer.jwks())}\r\n`, 'utf16le'));
  const claims = ['repository_id=74', 'ref=refs/heads/main', 'ref=refs/tags/v*'].flatMap((claim) => ['--claim', claim]);
  await keyward.ok(['trusts', 'create', 'deploy', '--issuer', issuer.url, '--jwks-file', jwks, ...claims]);
  await keyward.ok(['grants', 'add', 'trust:deploy', 'read', '--client', 'app']);
  expect((await keyward.ok(['trusts', 'list'])).stdout).toMatch(/deploy .* ref=refs\/tags\/v\*/);

  const run = async (ref) =>
    job.run(['run', 'app', ...job.words, ...SHOW], {
      env: { KEYWARD_ID_TOKEN: await issuer.token({ aud: server.url, ref }) },
    });
  expect(await run('refs/tags/v2')).toMatchObject({ status: 0, stdout: 'one\n', stderr: '' });
  const refused = await run('refs/heads/feature');
  expect(refused).toMatchObject({ status: 1, stdout: '', stderr: expect.not.stringMatching(/\bref\b|feature/) });
  const [refusal] = (await server.ok('GET', '/audit?action=trust.login')).items;
  expect(JSON.stringify(refusal)).toMatch(/refs\/heads\/feature/);
  expect([fs.readdirSync(job.home), issuer.requests]).toEqual([[], []]);

  expect((await keyward.ok(['trusts', 'exposure', 'deploy'])).stdout).toMatch(/app +A/);
  expect((await keyward.ok(['keys', 'list'])).stdout).not.toContain('deploy');
  await keyward.ok(['trusts', 'delete', 'deploy']);
  expect((await run('refs/tags/v2')).stderr).toBe(refused.stderr);
});

test('in GitHub Actions the command gets the token, and masks every line before the program starts', async () => {
  const { server } = await aimed({ A: 'first line\r\n100% ::error::second', EMPTY: '' });
  const { issuer } = await trusting(server, 'read', { audience: server.url });
  const [job, env] = [jobOf(server), await gitHubJob(issuer)];
  const masks = ['::add-mask::first line', '::add-mask::100%25 ::error::second'];
  const { stderr } = await job.ok(['run', 'app', ...job.words, ...node('console.error("started")')], { env });
  expect(stderr.trim().split('\n')).toEqual([expect.stringMatching(/^::add-mask::sk-cap-/), ...masks, 'started']);

  for (const words of [
    ['secrets', 'get', 'app', 'A'],
    ['secrets', 'export', 'app'],
  ]) {
    const result = await job.ok([...words, ...job.words], { env });
    expect([result.stdout.includes('add-mask'), result.stderr.trim().split('\n').slice(1)]).toEqual([false, masks]);
  }
  const withoutLeave = await job.run(['run', 'app', ...job.words, ...SHOW], { env: { GITHUB_ACTIONS: 'true' } });
  expect(withoutLeave.stderr).toContain('id-token: write');
});

test('a watching pod outlives its key, by reading the token’s file again', async () => {
  const { server } = await aimed({ A: 'one' });
  const { issuer } = await trusting(server, 'read', { ttlSeconds: 2 });
  const [job, file] = [jobOf(server), temporaryFile(await issuer.token())];
  const program = node('console.log(process.env.A); process.stdin.resume()');
  const command = job.spawn(['run', 'app', ...job.words, '--jwt-file', file, '--watch', ...program]);
  await command.waitFor(/one/);
  fs.writeFileSync(file, await issuer.token({ ref: 'refs/heads/renewed' }));
  await sleep(2500);
  await server.ok('PUT', '/clients/app/secrets/A', { value: 'two' });
  await command.waitFor(/two/);
  expect((await command.stop()).stdout).toBe('one\ntwo\n');
  expect((await server.ok('GET', '/audit?action=secret.export')).items[0].actorName).toBe(
    'deploy (acme/shop, renewed)',
  );
});

test('in GitHub Actions a stored key masks too, but nothing that would star the whole log', async () => {
  const { keyward } = await aimed({ A: '{\n  "key": "private"\n}', B: '1', C: 'true', D: 'hunter2' });
  const env = { GITHUB_ACTIONS: 'true' };
  for (const words of [
    ['run', 'app', '--', 'true'],
    ['secrets', 'export', 'app', '--format', 'env'],
  ])
    expect((await keyward.ok(words, { env })).stderr).toBe('::add-mask::"key": "private"\n::add-mask::hunter2\n');
  expect((await keyward.ok(['secrets', 'get', 'app', 'D'], { env })).stderr).toBe('::add-mask::hunter2\n');
});

test('a trust gets new signing keys by command, and keeps its access', async () => {
  const { keyward, server } = await aimed({ A: 'one' });
  const [issuer, job] = [await startIssuer(), jobOf(server)];
  await server.ok('POST', '/trusts', issuer.trust({ jwks: issuer.jwks(), grants: [{ level: 'read', client: 'app' }] }));
  const run = async () =>
    job.run(['run', 'app', ...job.words, ...SHOW], { env: { KEYWARD_ID_TOKEN: await issuer.token() } });
  await issuer.addKey();
  expect((await run()).status).toBe(1);
  await keyward.ok(['trusts', 'update', 'deploy', '--jwks-file', temporaryFile(JSON.stringify(issuer.jwks()))]);
  expect([(await run()).stdout, issuer.requests]).toEqual(['one\n', []]);
  await issuer.addKey();
  await keyward.ok(['trusts', 'update', 'deploy', '--discovery']);
  expect((await run()).stdout).toBe('one\n');
  expect(await keyward.run(['trusts', 'update', 'deploy'])).toMatchObject({ status: 2 });
});
