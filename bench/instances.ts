import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { chunks } from '@/lib/base/async';
import { MINUTE } from '@/lib/base/time';
import { report, reportAlone, timed } from './report';
import { range, type Seeded } from './seed';
import { type Keyward, type Running, startEmptyHandler } from './servers';

const INSTANCES = 5000;
const MINUTES = 2;

type Report = (routine: boolean) => Promise<void>;

/** An instance has a connection of its own, which it keeps as the command does, or loses as behind some proxies. */
function instance(url: string, keys: Seeded['keys'], index: number, agent: http.Agent): Report {
  const { key, client } = keys[index % keys.length] as Seeded['keys'][number];
  const token = String(index).padStart(32, '0');
  const options = { method: 'POST', headers: { 'x-api-key': key }, agent };
  return (routine) =>
    new Promise((resolve, reject) => {
      http
        .request(`${url}/api/v1/clients/${client}/instances?routine=${routine}`, options, (answer) =>
          answer.resume().statusCode === 200 ? resolve() : reject(new Error(`A report answered ${answer.statusCode}.`)),
        )
        .on('error', reject)
        .end(JSON.stringify({ token, host: token, program: 'node', revision: 2 }));
    });
}

/** The percentage of one core that a server uses during some work. */
async function shareOfCore(server: Running, work: () => Promise<unknown>): Promise<number> {
  const used = server.processorTime();
  const seconds = await timed(work);
  return (100 * (server.processorTime() - used)) / seconds;
}

async function shareWithReports(server: Running, keys: Seeded['keys'], keepAlive: boolean): Promise<number> {
  const agents = range(INSTANCES).map(() => new http.Agent({ keepAlive, keepAliveMsecs: 2 * MINUTE }));
  const fleet = agents.map((agent, index) => instance(server.url, keys, index, agent));
  for (const some of chunks(fleet, 50)) await Promise.all(some.map((send) => send(false)));
  const reports = range(MINUTES).flatMap(() => fleet);
  const share = await shareOfCore(server, () =>
    Promise.all(reports.map((send, index) => sleep((index * MINUTE) / INSTANCES).then(() => send(true)))),
  );
  for (const agent of agents) agent.destroy();
  return share;
}

/** What the reports of once a minute add to an idle server. */
export async function measureInstances(keyward: Keyward, dataDir: string): Promise<void> {
  const countEvents = async (): Promise<number> =>
    ((await (await keyward.call('GET', '/audit?limit=1')).json()) as { items: { seq: number }[] }).items[0]?.seq ?? NaN;
  const empty = await startEmptyHandler(dataDir);
  const onBoth = (measure: (server: Running) => Promise<number>): Promise<[number, number]> =>
    Promise.all([measure(keyward), measure(empty)]);
  const eventsBefore = await countEvents();
  const kept = await onBoth((server) => shareWithReports(server, keyward.seeded.keys, true));
  const fresh = await onBoth((server) => shareWithReports(server, keyward.seeded.keys, false));
  const idle = await onBoth((server) => shareOfCore(server, () => sleep(MINUTE)));
  const added = ([share, bare]: [number, number]): [number, number] => [share - idle[0], bare - idle[1]];
  report('The share of one core that 5,000 instances add, against an empty handler', '%', ...added(kept), {
    figure: 5,
  });
  report('The same with a new connection for each report', '%', ...added(fresh));
  reportAlone('Audit events meanwhile', 'events', (await countEvents()) - eventsBefore, 0);
  await empty.stop();
}
