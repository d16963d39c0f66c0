import { spawn, type ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import { ignore, oneAtATime } from '@/lib/base/async';
import { processFacts } from '@/lib/base/machine';

const FORWARDED = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2'] as const;

function hasTerminal(): boolean {
  try {
    fs.closeSync(fs.openSync('/dev/tty', 'r'));
    return true;
  } catch {
    return false;
  }
}

const processGroup = (pid: number | undefined): string | undefined => processFacts(pid)[2];

/** Gives the signal that has ended it, or nothing once it has shown that it is alive. */
type Witness = () => Promise<string | null>;

/**
 * Node does not say who sent a signal. A `cat` beside the program dies of those that go to the whole process group.
 * Otherwise it ends with its input, when this process does.
 */
function startWitness(): Witness {
  const cat = spawn('/bin/sh', ['-c', 'ulimit -c 0; exec cat'], { stdio: ['pipe', 'pipe', 'ignore'] });
  const ended = new Promise<string | null>((resolve) =>
    cat.once('exit', (_status, signal) => resolve(signal)).once('error', () => resolve(null)),
  );
  cat.stdin.on('error', ignore);
  return () => {
    cat.stdin.write('?');
    return Promise.race([ended, new Promise<null>((resolve) => cat.stdout.once('data', () => resolve(null)))]);
  };
}

/**
 * Passes each signal on to the child, unless it has had that one too: a terminal sends Ctrl-C to the whole process group,
 * and many programs take a second one as an order to quit at once.
 * Signals are caught from this call on. The function that it returns is given each child in turn.
 */
export function forwardSignals(onSignal: (signal: NodeJS.Signals) => void): (child: ChildProcess) => void {
  let child: ChildProcess | undefined;
  let witness: Witness | undefined;
  const inTurn = oneAtATime();

  async function forward(signal: NodeJS.Signals): Promise<void> {
    const seen = await witness?.();
    if (seen) witness = startWitness();
    // A program such as `timeout` moves to a group of its own. Windows tells every process of the console.
    const hasHadIt =
      process.platform === 'win32'
        ? signal === 'SIGINT'
        : seen === signal && processGroup(child?.pid) === processGroup(process.pid);
    if (!hasHadIt) child?.kill(signal);
  }

  for (const signal of FORWARDED)
    process.on(signal, () => {
      onSignal(signal);
      void inTurn(() => forward(signal));
    });
  return (started) => {
    child = started;
    // After the child, so that what the witness has seen the child has seen too.
    if (child.pid && hasTerminal()) witness ??= startWitness();
  };
}
