// A wrapper such as npm or sh ends without its children, which would keep the port and the old values.
import { execFileSync, type ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { attempt } from '@/lib/base/errors';
import { processFacts } from '@/lib/base/machine';
import { SECOND } from '@/lib/base/time';

const PATIENCE = 10 * SECOND;

/** Every process inherits it, so it tells whose a process is after its parent has gone. */
export const MARK = 'KEYWARD_RUN';

/** Each process as `[pid, state, parent]`. Containers often have no `ps`, and macOS has no /proc. */
export function listProcesses(): string[][] {
  if (process.platform !== 'linux') {
    const table = attempt(() =>
      execFileSync('ps', ['-A', '-o', 'pid=,stat=,ppid='], { encoding: 'utf8', stdio: 'pipe' }),
    );
    return table?.split('\n').map((line) => line.trim().split(/\s+/)) ?? [];
  }
  const pids = attempt(() => fs.readdirSync('/proc').filter((name) => /^\d+$/.test(name))) ?? [];
  return pids.map((pid) => [pid, ...processFacts(pid)]);
}

const signal = (pid: number, name: NodeJS.Signals): unknown => attempt(() => process.kill(pid, name));

/** A program and all that it has started. */
export class Family {
  /** Each with its parent, as of the last look. */
  private members = new Map<number, number>();
  private lookedAt = -Infinity;

  constructor(
    readonly child: ChildProcess,
    private readonly mark: string,
  ) {}

  get isRunning(): boolean {
    return this.child.exitCode === null && this.child.signalCode === null;
  }

  private isMarked(pid: number): boolean {
    const variables = attempt(() => fs.readFileSync(`/proc/${pid}/environ`, 'latin1'));
    return variables?.includes(`${MARK}=${this.mark}\0`) ?? false;
  }

  /** Before a signal that may end a parent: a child that has cleared its variables is known only by that parent. */
  look(): void {
    const live = listProcesses().filter(([, state, parent]) => parent && !state?.startsWith('Z'));
    const parents = new Map(live.map(([pid, , parent]) => [Number(pid), Number(parent)]));
    // The numbers of an old look may be other processes' by now.
    const known = performance.now() - this.lookedAt < PATIENCE ? this.members : new Map();
    const isOurs = (pid: number): boolean =>
      (pid === this.child.pid && this.isRunning) || known.has(pid) || this.isMarked(pid);
    this.members = new Map([...parents].filter(([pid]) => isOurs(pid)));
    for (const member of this.members.keys())
      for (const [pid, parent] of parents) if (parent === member) this.members.set(pid, parent);
    this.lookedAt = performance.now();
  }

  /**
   * Sends SIGTERM to each once its parent has gone, and SIGKILL to all after 10 seconds. Those that have had a signal
   * from the terminal get `headStart` to act on it, since many take a second one as an order to quit at once.
   */
  async stop(headStart = 0): Promise<void> {
    const started = performance.now();
    const asked = new Set([this.child.pid]);
    this.look();
    this.kill('SIGTERM');
    while ((this.isRunning || this.members.size > 0) && performance.now() - started < PATIENCE) {
      for (const [pid, parent] of this.members) {
        if (this.members.has(parent) || asked.has(pid) || performance.now() - started < headStart) continue;
        asked.add(pid);
        signal(pid, 'SIGTERM');
      }
      await sleep(50);
      this.look();
    }
    this.kill('SIGKILL');
    // One may start another as it is killed, and a killed process holds its port for a moment more.
    for (let left = 20; left > 0 && this.members.size > 0; left--) {
      for (const pid of this.members.keys()) signal(pid, 'SIGKILL');
      await sleep(50);
      this.look();
    }
  }

  /** Sends a signal to the program alone. Windows has none, and ends a whole tree by a command. */
  kill(name: NodeJS.Signals): void {
    if (process.platform === 'win32' && this.isRunning)
      attempt(() => execFileSync('taskkill', ['/pid', String(this.child.pid), '/t', '/f'], { stdio: 'ignore' }));
    attempt(() => this.child.kill(name));
  }
}
