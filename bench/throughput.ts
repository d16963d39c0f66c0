import { setTimeout as sleep } from 'node:timers/promises';
import { drive, request, type Load } from './load';
import { medians, report } from './report';
import { SECRETS_A_CLIENT } from './seed';
import type { Keyward, Running } from './servers';

const SECONDS = 5;

export function checks({ seeded }: Keyward): Buffer[] {
  return seeded.keys.map(({ key }) => request('/api/v1/verify', key));
}

/** Each with a key of its own, in an order that leaves no two neighbours in the same client. */
export function reads({ seeded: { keys } }: Keyward): Buffer[] {
  return keys.map((_, index) => {
    const { key = '', client } = keys[(index * 997) % keys.length] ?? {};
    return request(`/api/v1/clients/${client}/secrets/SECRET_${index % SECRETS_A_CLIENT}`, key);
  });
}

/** A refusal is quicker than an answer, so a single one spoils the figure. */
export async function flawless(
  url: string,
  requests: Buffer[],
  until: Promise<unknown> = sleep(SECONDS * 1000),
): Promise<Load> {
  const load = await drive(url, requests, until);
  if (load.failed > 0) throw new Error(`${load.failed} requests failed.`);
  return load;
}

export async function measureThroughput(keyward: Keyward, empty: Running, peer: Running | undefined): Promise<void> {
  const rate = (url: string, requests: Buffer[]) => async (): Promise<number> =>
    (await flawless(url, requests)).perSecond;
  const figures = await medians(5, {
    empty: rate(empty.url, checks(keyward)),
    verify: rate(keyward.url, checks(keyward)),
    read: rate(keyward.url, reads(keyward)),
    peer: peer
      ? rate(
          peer.url,
          peer.keys.map((key) => request('/', key)),
        )
      : () => Promise.resolve(NaN),
  });
  report('`/verify`, against an empty handler', '/s', figures.verify, figures.empty, peer && { least: 0.4 });
  if (peer) report('`/verify`, against better-auth', '/s', figures.verify, figures.peer, { least: 10 });
  report('Audited read, against an empty handler', '/s', figures.read, figures.empty, peer && { least: 0.04 });
}

/** Both serve a copy of the same store. More and shorter rounds, since the difference is near the machine's noise. */
export async function measureSignatures(keyward: Keyward, unsigned: Keyward): Promise<void> {
  const rate = (server: Keyward) => async (): Promise<number> =>
    (await flawless(server.url, checks(server), sleep(1000))).perSecond;
  const figures = await medians(31, { signed: rate(keyward), unsigned: rate(unsigned) });
  report('`/verify`, against a build that checks no signature', '/s', figures.signed, figures.unsigned, { least: 0.9 });
}
