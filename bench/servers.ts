import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { processFacts } from '@/lib/base/machine';
import type { Seeded } from './seed';

export interface Running {
  url: string;
  /** The peer makes its own. */
  keys: string[];
  /** The most that the process has had resident so far, in MB. Only Linux tells. */
  peakMemory(): number;
  /** The processor time that it has used so far, in seconds. Likewise. */
  processorTime(): number;
  stop(): Promise<unknown>;
}

const EMPTY_HANDLER = `const server = require('node:http').createServer({ keepAliveTimeout: 65_000 }, (request, response) => response.end());
server.listen(0, '127.0.0.1', () => console.log(JSON.stringify({ listening: 'http://127.0.0.1:' + server.address().port })));`;

/** Starts a Node process that logs to a file, and waits for the line in which it says where it listens. */
export async function startProcess(folder: string, args: string[]): Promise<Running> {
  const log = path.join(fs.mkdtempSync(path.join(folder, 'log-')), 'output');
  const output = fs.openSync(log, 'a');
  const child = spawn(process.execPath, args, { stdio: ['ignore', output, output] });
  const kill = (): boolean => child.kill();
  process.on('exit', kill);
  child.on('exit', () => process.off('exit', kill));
  for (; child.exitCode === null; await sleep(100)) {
    const line = /^.*"listening".*\n/m.exec(fs.readFileSync(log, 'utf8'))?.[0];
    if (!line) continue;
    const { listening, keys = [] } = JSON.parse(line) as { listening: string; keys?: string[] };
    const status = `/proc/${child.pid}/status`;
    return {
      url: listening,
      keys,
      peakMemory: () =>
        fs.existsSync(status)
          ? (Number(/VmHWM:\s*(\d+)/.exec(fs.readFileSync(status, 'utf8'))?.[1]) * 1024) / 1e6
          : NaN,
      processorTime: () => (Number(processFacts(child.pid)[11]) + Number(processFacts(child.pid)[12])) / 100,
      stop: () => (child.kill() ? once(child, 'exit') : Promise.resolve()),
    };
  }
  throw new Error(`${args[0]} did not start:\n${fs.readFileSync(log, 'utf8')}`);
}

export const startEmptyHandler = (folder: string): Promise<Running> => startProcess(folder, ['-e', EMPTY_HANDLER]);

export function startPeer(folder: string, used: number, stored: number): Promise<Running> {
  return startProcess(folder, ['bench/peer/server.mjs', folder, String(used), String(stored)]);
}

export interface Keyward extends Running {
  seeded: Seeded;
  /** Calls the API as an admin. */
  call(method: string, route: string, body?: object): Promise<Response>;
}

export async function startKeyward(seeded: Seeded, program = 'dist/keyward.js'): Promise<Keyward> {
  const running = await startProcess(seeded.dataDir, [program, 'start', '--port', '0', '--data-dir', seeded.dataDir]);
  async function call(method: string, route: string, body?: object): Promise<Response> {
    const response = await fetch(`${running.url}/api/v1${route}`, {
      method,
      headers: { 'x-api-key': seeded.adminKey },
      body: body && JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${method} ${route} answered ${response.status}: ${await response.text()}`);
    return response;
  }
  return { ...running, seeded, call };
}
