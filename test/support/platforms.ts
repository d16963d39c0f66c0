import { startCloudflare } from '@/scripts/stand-ins/cloudflare';
import { startGitHub } from '@/scripts/stand-ins/github';
import { startVercel } from '@/scripts/stand-ins/vercel';
import { afterTest } from './clean-up';

const STAND_INS = {
  github: [startGitHub, { repository: 'acme/shop' }],
  vercel: [startVercel, { project: 'shop', environment: 'production' }],
  cloudflare: [startCloudflare, { account: 'acme', worker: 'shop' }],
};

/** For a sync that never connects. */
export const SYNC_BODY = {
  name: 'to',
  kind: 'github',
  token: 'x',
  target: STAND_INS.github[1],
  baseUrl: 'http://127.0.0.1:1',
};

/** A stand-in, with the `body` of a sync to it. */
export async function newPlatform(kind = 'github') {
  const [start, target] = STAND_INS[kind];
  const platform = await start();
  afterTest(platform.close);
  return Object.assign(platform, {
    body: { name: 'to', kind, token: platform.token, target, baseUrl: platform.url },
    writes: () => platform.exchanges.filter(({ method }) => method !== 'GET'),
    /** Holds the next write until `release`, with `acts` after the platform has done it. */
    hold({ acts = false } = {}) {
      const held = {};
      const released = new Promise((resolve) => (held.release = resolve));
      held.arrived = new Promise((arrive) => {
        platform.intercept = async ({ method }, act) => {
          if (method === 'GET') return undefined;
          platform.intercept = undefined;
          const reply = acts ? act() : undefined;
          arrive();
          await released;
          return reply;
        };
      });
      return held;
    },
  });
}
