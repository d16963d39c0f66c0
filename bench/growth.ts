import type { ChainReport } from '@/lib/pure/schemas/audit';
import { reportWait } from './key-checks';
import { discard } from './large';
import { measurePages } from './pages';
import { report, timed } from './report';
import { rotate } from './rotation';
import type { Seeded } from './seed';
import { startKeyward, type Keyward } from './servers';
import { checks, flawless } from './throughput';

async function readWholeLog(keyward: Keyward): Promise<void> {
  await discard(keyward.call('GET', '/audit/export'));
  const { ok } = (await (await keyward.call('GET', '/audit/verify')).json()) as ChainReport;
  if (!ok) throw new Error('The audit chain does not verify.');
}

/** On a fresh server, so that the peak of memory is this work's own. */
async function alone(
  seeded: Seeded,
  work: (keyward: Keyward) => Promise<unknown>,
): Promise<{ seconds: number; memory: number }> {
  const keyward = await startKeyward(seeded);
  const figures = { seconds: await timed(() => work(keyward)), memory: keyward.peakMemory() };
  await keyward.stop();
  return figures;
}

/** Compares a store with one of a tenth of its size. Returns the most memory that a server took. */
export async function measureGrowth(large: Seeded, usual: Seeded): Promise<number> {
  const rotation = await alone(large, rotate);
  const smallRotation = await alone(usual, rotate);
  report('Rotation, time', 's', rotation.seconds, smallRotation.seconds, { most: 12 });
  report('Rotation, peak memory', 'MB', rotation.memory, smallRotation.memory, { most: 1.3 });
  const log = await alone(large, readWholeLog);
  const smallLog = await alone(usual, readWholeLog);
  report('Exporting and verifying the log, peak memory', 'MB', log.memory, smallLog.memory);

  const servers = [await startKeyward(large), await startKeyward(usual)] as const;
  await measurePages(...servers);
  const [busy] = servers;
  await reportWait(busy, 'a search that finds nothing in 1,000,000 keys', () =>
    discard(busy.call('GET', '/keys?search=nothing')),
  );
  const calm = await flawless(busy.url, checks(busy));
  report(
    'p99 of `/verify` during that export and verification, against without',
    'ms',
    (await flawless(busy.url, checks(busy), readWholeLog(busy))).p99,
    calm.p99,
  );
  const peaks = servers.map((server) => server.peakMemory());
  await Promise.all(servers.map((server) => server.stop()));
  return Math.max(rotation.memory, log.memory, ...peaks);
}
