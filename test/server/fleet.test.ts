import { once, setMaxListeners } from 'node:events';
import http from 'node:http';
import { expect, test } from 'vitest';
import { fetchFrom, fetchPatiently } from '@/lib/doors/cli/run/fetch-secrets';
import { followChanges } from '@/lib/doors/cli/run/follow-changes';
import { Remote } from '@/lib/doors/cli/remote';
import { afterTest } from '@/test/support/clean-up';
import { aimed, Keyward } from '@/test/support/keyward';

test('500 watchers on one key, with default settings, all follow one change after another', async () => {
  const { server } = await aimed({ A: '0' });
  const fetch = fetchFrom(Remote.as({ url: server.url, key: (await server.issue({ client: 'app' })).key }), 'app');
  const [over, has] = [new AbortController(), Array(500).fill()];
  setMaxListeners(1000, over.signal);
  const watchers = has.map(async (_, at) => {
    const first = await fetchPatiently(fetch);
    has[at] = first.secrets.A;
    for await (const { secrets } of followChanges(fetch, first, over.signal)) has[at] = secrets.A;
  });
  afterTest(() => (over.abort(), Promise.all(watchers)));
  for (const value of ['0', '1', '2', '3']) {
    if (value !== '0') await server.ok('PUT', '/clients/app/secrets/A', { value });
    await expect.poll(() => [...new Set(has)]).toEqual([value]);
  }
  expect((await server.ok('GET', '/audit?outcome=refused')).items).toEqual([]);
});

test('a write reaches 1,000 watchers of a 500 KB client, on a heap of 512 MB', async () => {
  const server = await new Keyward().start([], { env: { NODE_OPTIONS: '--max-old-space-size=512' } });
  await server.fill(Object.fromEntries(Array.from({ length: 500 }, (_, at) => [`S${at}`, `${at}é`.padEnd(1000, 'x')])));
  const { headers: first, text } = await server.api('GET', '/clients/app/export');
  const keys = [];
  while (keys.length < 50) keys.push((await server.issue({ client: 'app' })).key);
  const requests = Array.from({ length: 1000 }, (_, at) => {
    const headers = { 'x-api-key': keys[at % keys.length], 'if-none-match': first.get('etag') };
    return http.get(`${server.url}/api/v1/clients/app/export?wait=55`, { headers, agent: false });
  });
  const answers = requests.map(async (request) => {
    const [response] = await once(request, 'response');
    let size = 0;
    for await (const piece of response) size += piece.length;
    return `${response.statusCode} ${size}`;
  });
  await Promise.all(requests.map((request) => once(request, 'finish')));
  await server.ok('PUT', '/clients/app/secrets/S0', { value: '0è'.padEnd(1000, 'y') });
  expect(new Set(await Promise.all(answers))).toEqual(new Set([`200 ${Buffer.byteLength(text)}`]));
  const { items } = await server.ok('GET', '/clients/app/secrets/S0/holders');
  expect(items.filter(({ current }) => current)).toHaveLength(keys.length + 1);
});
