import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import type { Page } from '@/lib/pure/schemas/common';
import type { IssuedKey } from '@/lib/pure/schemas/keys';
import type { TokenRecord } from '@/lib/pure/schemas/upstreams';
import { reportWait } from './key-checks';
import { medians, report, reportMemory } from './report';
import { range, type Seeded } from './seed';
import { startKeyward, startProcess, type Keyward } from './servers';
import { flawless } from './throughput';

const PATH = '/gateway/openai/chat/completions';
const KEYS = 200;
const STREAMS = 500;
const LARGE_BODIES = 12;
const KIB = 1024;

const chat = (prompt: string, stream = false): string =>
  JSON.stringify({ model: 'small', stream, messages: [{ role: 'user', content: prompt }] });

/** Each has limited models and a budget, so every check is made. */
async function addKeys(keyward: Keyward, baseUrl: string): Promise<IssuedKey[]> {
  await keyward.call('POST', '/upstreams', {
    name: 'openai',
    preset: 'openai',
    baseUrl,
    client: 'largest',
    secret: 'SECRET_0',
  });
  const limits = { upstreams: ['openai'], allowedModels: ['small'], monthlyTokens: 1e12, rateLimitOverride: 6000 };
  const keys: IssuedKey[] = [];
  while (keys.length < KEYS)
    keys.push(
      (await (await keyward.call('POST', '/keys', { label: 'Agent', tier: 'client', ...limits })).json()) as IssuedKey,
    );
  return keys;
}

async function post(url: string, { key }: IssuedKey, body: Buffer): Promise<IncomingMessage> {
  const request = http.request(url + PATH, {
    method: 'POST',
    headers: { authorization: `Bearer ${key}` },
    agent: false,
  });
  const [response] = (await once(request.end(body), 'response')) as [IncomingMessage];
  if (response.statusCode !== 200) throw new Error(`A call answered ${await text(response)}`);
  return response;
}

async function measureRate(
  keyward: Keyward,
  bareUrl: string,
  keys: IssuedKey[],
  least: number | undefined,
): Promise<void> {
  const body = chat('A question of some length. '.repeat(36));
  const head = `POST ${PATH} HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Type: application/json\r\nContent-Length: ${body.length}`;
  const requests = keys.map(({ key }) => Buffer.from(`${head}\r\nAuthorization: Bearer ${key}\r\n\r\n${body}`));
  let answered = 0;
  const figures = await medians(5, {
    bare: async () => (await flawless(bareUrl, requests)).perSecond,
    async gateway() {
      const load = await flawless(keyward.url, requests);
      answered += load.answered;
      return load.perSecond;
    },
  });
  let counted = 0;
  for (const { id } of keys)
    for (const { output } of ((await (await keyward.call('GET', `/keys/${id}/tokens`)).json()) as Page<TokenRecord>)
      .items)
      counted += output;
  if (counted !== 100 * answered)
    throw new Error(`${answered} calls gave 100 tokens each, and ${counted} were counted.`);
  report('Calls, against a bare `node:http` proxy', '/s', figures.gateway, figures.bare, least ? { least } : undefined);
}

/** The stand-in ends no stream before it is told to, so all are open together. */
async function holdStreams(url: string, providerUrl: string, keys: IssuedKey[]): Promise<void> {
  const body = Buffer.from(chat('x'.repeat(100 * KIB), true));
  const answers = await Promise.all(
    range(STREAMS).map(async (at) => ({ whole: text(await post(url, keys[at % KEYS] as IssuedKey, body)) })),
  );
  await fetch(`${providerUrl}/end-streams-soon`);
  for (const { whole } of answers) if (!(await whole).endsWith('[DONE]\n\n')) throw new Error('A stream was cut.');
}

export async function measureGateway(seeded: Seeded, withTarget: boolean): Promise<void> {
  const provider = await startProcess(seeded.dataDir, ['bench/gateway-ends.mjs']);
  const bare = await startProcess(seeded.dataDir, ['bench/gateway-ends.mjs', provider.url]);
  const keyward = await startKeyward(seeded);
  const keys = await addKeys(keyward, provider.url);
  const reportPeak = (after: string): void => reportMemory(`Peak memory after ${after}`, keyward.peakMemory());

  await measureRate(keyward, bare.url, keys, withTarget ? 0.4 : undefined);
  await holdStreams(keyward.url, provider.url, keys);
  reportPeak(`${STREAMS} open streams`);

  const room = 32 * KIB * KIB - 100;
  const large = [chat('x'.repeat(room)), `{"model":"small","input":[${'0,'.repeat(room / 2)}0]}`].map((body) =>
    Buffer.from(body),
  );
  await reportWait(keyward, `${LARGE_BODIES} calls of 32 MiB at once`, () =>
    Promise.all(
      keys
        .slice(0, LARGE_BODIES)
        .map(async (key, at) => text(await post(keyward.url, key, large[at % 6 ? 0 : 1] as Buffer))),
    ),
  );
  reportPeak('those');
  await Promise.all([keyward, bare, provider].map((running) => running.stop()));
}
