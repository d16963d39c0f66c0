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
async function signIn({ url, seeded }: Keyward, email: string): Promise<string> {
  const { node } = JSON.parse(fs.readFileSync('.next/server/server-reference-manifest.json', 'utf8')) as {
    node: Record<string, { exportedName: string }>;
  };
  const id = Object.keys(node).find((key) => node[key]?.exportedName === 'signInByPassword') ?? '';
  const response = await fetch(`${url}/sign-in`, {
    method: 'POST',
    headers: { 'next-action': id, origin: url },
    body: JSON.stringify([{ ...seeded.user, email }]),
  });
  return response.headers
    .getSetCookie()
    .map((cookie) => cookie.split(';')[0])
    .join('; ');
}

/** Signs in, and returns a function that loads a page and gives the milliseconds that it took. */
export async function pageTimer(
  keyward: Keyward,
  email = keyward.seeded.user.email,
): Promise<(page: string) => Promise<number>> {
  const cookie = await signIn(keyward, email);
  async function load(page: string): Promise<void> {
    const response = await fetch(keyward.url + page, { headers: { cookie }, redirect: 'manual' });
    if (response.status !== 200 || !(await response.text()).includes('<h1'))
      throw new Error(`${page} answered ${response.status}.`);
  }
  return async (page) => 1000 * (await timed(() => load(page)));
}

export async function measurePages(large: Keyward, usual: Keyward): Promise<void> {
  const onLarge = await pageTimer(large);
  const onUsual = await pageTimer(usual);
  for (const page of PAGES) {
    const figures = await medians(15, { large: () => onLarge(page), usual: () => onUsual(page) });
    report(`\`${page}\``, 'ms', figures.large, figures.usual, { most: 2 });
  }
}
