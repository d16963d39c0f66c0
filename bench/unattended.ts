import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { reportWait } from './key-checks';
import { medians, report, reportMemory } from './report';
import { range, type Seeded } from './seed';
import { startKeyward } from './servers';
import { flawless, reads } from './throughput';

/** The server starts on a backup at once, and the file gets its name when it has been read back. */
export async function measureBackup(seeded: Seeded): Promise<void> {
  const config = path.join(seeded.dataDir, 'keyward.json');
  const folder = path.join(seeded.dataDir, 'backups');
  const before = fs.readFileSync(config);
  fs.mkdirSync(folder);
  fs.writeFileSync(config, JSON.stringify({ backup: { folder } }));
  const keyward = await startKeyward(seeded);
  const what = `a scheduled backup of ${seeded.size.toLocaleString('en-US')} keys, secrets and events`;
  await reportWait(keyward, what, async () => {
    while (!fs.readdirSync(folder).some((name) => name.endsWith('.backup'))) await sleep(100);
  });
  reportMemory('Peak memory for that backup', keyward.peakMemory());
  await keyward.stop();
  fs.writeFileSync(config, before);
  fs.rmSync(folder, { recursive: true });
}

/** Half of the webhooks look at every event and want none. The others want all, and their receiver never answers. */
export async function measureWebhooks(seeded: Seeded): Promise<void> {
  const keyward = await startKeyward(seeded);
  const silent = http.createServer();
  await once(silent.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(silent.address() as AddressInfo).port}`;
  const rateWith = (count: number) => async (): Promise<number> => {
    const ids: string[] = [];
    for (const at of range(count)) {
      const created = await keyward.call('POST', '/webhooks', { url, actions: [at % 2 ? '*' : 'key.revoke'] });
      ids.push(((await created.json()) as { id: string }).id);
    }
    const { perSecond } = await flawless(keyward.url, reads(keyward));
    for (const id of ids) await keyward.call('DELETE', `/webhooks/${id}`);
    return perSecond;
  };
  const { none, most } = await medians(5, { none: rateWith(0), most: rateWith(50) });
  report('Audited reads with 50 webhooks, half of them dead, against none', '/s', most, none);
  await keyward.stop();
  silent.close().closeAllConnections();
}
