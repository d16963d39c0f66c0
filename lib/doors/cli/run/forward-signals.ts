import os from 'node:os';
import { setImmediate as nextRound, setTimeout as sleep } from 'node:timers/promises';
import { oneAtATime } from '@/lib/base/async';
import { processFacts } from '@/lib/base/machine';
import { listProcesses, type Family } from './family';
import { startWitness, type Witness } from './witness';

/** These cannot be caught, tell of this process's own faults and children, or are second names. */
const NOT_FORWARDED = /^SIG(KILL|STOP|CHLD|PIPE|XFSZ|SEGV|BUS|FPE|ILL|TRAP|SYS|IOT|POLL|UNUSED)$/;
const FORWARDED = (Object.keys(os.constants.signals) as NodeJS.Signals[]).filter((name) =>
  process.platform === 'win32' ? /^SIG(INT|BREAK|HUP|TERM)$/.test(name) : !NOT_FORWARDED.test(name),
);
const ENDING = /^SIG(INT|TERM|HUP|QUIT)$/;
const SUSPENDING = /^SIG(TSTP|TTIN|TTOU)$/;

const processGroup = (pid: number | undefined): string | undefined => processFacts(pid)[2];
const isSuspended = ({ child }: Family): boolean =>
  listProcesses().some(([pid, state]) => Number(pid) === child.pid && state?.startsWith('T'));

/**
 * Passes each signal on to the program, unless it has had that one too: a terminal sends Ctrl-C to the whole process
 * group, and many programs take a second one as an order to quit at once. Signals are caught from its creation on.
 */
export class Signals {
  /** Aborted when the caller has asked the program to end. */
  readonly stopping = new AbortController();
  /** Those that have come since the program started. */
  readonly received = new Set<NodeJS.Signals>();
  /** Whether the last one came from the terminal, and so reached all that the program has started. */
  reachedAll = false;
  private family: Family | undefined;
  private witness: Witness | undefined;
  private continued = false;
  private readonly inTurn = oneAtATime();

  constructor() {
    for (const signal of FORWARDED) process.on(signal, this.receive);
  }

  /** Takes each program in turn, before any signal can be handled. */
  sendTo(family: Family): void {
    this.family = family;
    this.received.clear();
    // After the program, so that what the witness has seen the program has seen too.
    if (family.child.pid) this.witness ??= startWitness(FORWARDED);
  }

  /** Resolves when those that have come are dealt with. The end of a program can be heard before its Ctrl-C is. */
  settled(): Promise<void> {
    return nextRound().then(() => this.inTurn(nextRound));
  }

  private readonly receive = (signal: NodeJS.Signals): void => {
    this.received.add(signal);
    if (signal === 'SIGINT' || signal === 'SIGTERM') this.stopping.abort();
    if (signal === 'SIGCONT' || SUSPENDING.test(signal)) this.continued = signal === 'SIGCONT';
    void this.inTurn(() => this.forward(signal));
  };

  private async forward(signal: NodeJS.Signals): Promise<void> {
    const { family } = this;
    if (!family) return;
    if (ENDING.test(signal)) family.look();
    // Windows tells every process of the console.
    this.reachedAll = process.platform === 'win32' || ((await this.witness?.(signal)) ?? false);
    // A program such as `timeout` moves to a group of its own.
    if (!this.reachedAll || processGroup(family.child.pid) !== processGroup(process.pid)) family.kill(signal);
    if (SUSPENDING.test(signal)) await this.suspendWith(family, signal);
  }

  /** The caller's shell waits for this process, so it stops if the program does. Some take these for other orders. */
  private async suspendWith(family: Family, signal: NodeJS.Signals): Promise<void> {
    for (let left = 20; !isSuspended(family); left--) {
      if (left === 0 || this.continued || !family.isRunning) return;
      await sleep(25);
    }
    if (this.continued) return;
    process.off(signal, this.receive);
    process.kill(process.pid, signal);
    process.on(signal, this.receive);
  }
}
