import fs from 'node:fs';
import { medians, report, timed } from './report';
import type { Keyward } from './servers';

const PAGES = [
  '/',
  '/clients',
  '/clients?search=nothing',
  '/clients/largest',
  '/keys',
  '/keys?status=active&tier=client&client=largest',
  '/keys?status=expired',
  '/keys?search=nothing',
  '/keyring',
  '/audit',
  '/audit?action=secret.write',
  '/audit?target=secret:largest/SECRET_1',
  '/audit?target=client:largest&from=2020-01-01',
  '/audit?outcome=refused&action=secret.write',
  '/audit?actor=operator&action=secret.read',
];

/** Calls the sign-in action as a browser would, and returns the cookies. */
async function signIn({ url, seeded }: Keyward): Promise<string> {
  const { node } = JSON.parse(fs.readFileSync('.next/server/server-reference-manifest.json', 'utf8')) as {
    node: Record<string, { exportedName: string }>;
  };
  const id = Object.keys(node).find((key) => node[key]?.exportedName === 'signInByPassword') ?? '';
  const response = await fetch(`${url}/sign-in`, {
    method: 'POST',
    headers: { 'next-action': id, origin: url },
    body: JSON.stringify([seeded.user]),
  });
  return response.headers
    .getSetCookie()
    .map((cookie) => cookie.split(';')[0])
    .join('; ');
}

export async function measurePages(large: Keyward, usual: Keyward): Promise<void> {
  const cookies = new Map([
    [large, await signIn(large)],
    [usual, await signIn(usual)],
  ]);
  for (const page of PAGES) {
    const load = (keyward: Keyward) => (): Promise<number> =>
      timed(async () => {
        const response = await fetch(keyward.url + page, {
          headers: { cookie: cookies.get(keyward) ?? '' },
          redirect: 'manual',
        });
        if (response.status !== 200 || !(await response.text()).includes('<h1'))
          throw new Error(`${page} answered ${response.status}.`);
      });
    const figures = await medians(15, { large: load(large), usual: load(usual) });
    report(`\`${page}\``, 'ms', 1000 * figures.large, 1000 * figures.usual, { most: 2 });
  }
}
