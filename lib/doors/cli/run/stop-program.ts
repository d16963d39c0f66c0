import { execFileSync, type ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { attempt } from '@/lib/base/errors';
import { processFacts } from '@/lib/base/machine';
import { SECOND } from '@/lib/base/time';

const PATIENCE = 10 * SECOND;

/** Each process as `[pid, state, parent]`. Containers often have no `ps`, and macOS has no /proc. */
function listProcesses(): string[][] {
  if (process.platform !== 'linux') {
    const table = attempt(() =>
      execFileSync('ps', ['-A', '-o', 'pid=,stat=,ppid='], { encoding: 'utf8', stdio: 'pipe' }),
    );
    return table?.split('\n').map((line) => line.trim().split(/\s+/)) ?? [];
  }
  const pids = attempt(() => fs.readdirSync('/proc').filter((name) => /^\d+$/.test(name))) ?? [];
  return pids.map((pid) => [pid, ...processFacts(pid)]);
}

/** Those of `known` that still run, and all that they have started, each with its parent. */
function stillRunning(known: Iterable<number>): Map<number, number> {
  const live = listProcesses().filter(([, state, parent]) => parent && !state?.startsWith('Z'));
  const parents = new Map(live.map(([pid, , parent]) => [Number(pid), Number(parent)]));
  const family = new Map(
    [...known].flatMap((pid) => (parents.has(pid) ? [[pid, parents.get(pid) ?? 0] as const] : [])),
  );
  for (const member of family.keys())
    for (const [pid, parent] of parents) if (parent === member) family.set(pid, parent);
  return family;
}

/**
 * Sends SIGTERM, and SIGKILL after 10 seconds. A wrapper such as npm or sh ends without its children, which would keep
 * the port and the old values. So each of those gets its SIGTERM once its parent has gone.
 */
export async function stopProgram(child: ChildProcess): Promise<void> {
  const isRunning = (): boolean => child.exitCode === null && child.signalCode === null;
  let family = stillRunning(child.pid ? [child.pid] : []);
  const [asked, deadline] = [new Set([child.pid]), performance.now() + PATIENCE];
  const signal = (pid: number, name: NodeJS.Signals): unknown => attempt(() => process.kill(pid, name));
  child.kill('SIGTERM');
  while ((isRunning() || family.size > 0) && performance.now() < deadline) {
    await sleep(50);
    family = stillRunning(family.keys());
    for (const [pid, parent] of family) {
      if (family.has(parent) || asked.has(pid)) continue;
      asked.add(pid);
      signal(pid, 'SIGTERM');
    }
  }
  child.kill('SIGKILL');
  for (const pid of family.keys()) signal(pid, 'SIGKILL');
  // A killed process holds its port for a moment more.
  for (let left = 20; left > 0 && family.size > 0; left--)
    family = await sleep(50).then(() => stillRunning(family.keys()));
}
