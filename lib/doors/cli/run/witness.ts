import { spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import { ignore } from '@/lib/base/async';

function hasTerminal(): boolean {
  try {
    fs.closeSync(fs.openSync('/dev/tty', 'r'));
    return true;
  } catch {
    return false;
  }
}

/** Whether the whole process group has had this signal since it was last asked about. */
export type Witness = (signal: NodeJS.Signals) => Promise<boolean>;

/**
 * Node does not say who sent a signal. So on a terminal a shell stands beside the program, and prints the number of each
 * one that it gets. It answers a line with a line, and ends with its input, when this process does.
 */
export function startWitness(signals: readonly NodeJS.Signals[]): Witness | undefined {
  if (!hasTerminal()) return undefined;
  const numbers = os.constants.signals;
  const traps = signals.map((signal) => `trap 'got=1; echo ${numbers[signal]}' ${numbers[signal]};`).join(' ');
  const script = `${traps} while :; do got=; if read -r line; then echo; elif [ -z "$got" ]; then exit; fi; done`;
  const shell = spawn('/bin/sh', ['-c', script], { stdio: ['pipe', 'pipe', 'ignore'] });
  const seen = new Set<number>();
  let answered = ignore;
  const ended = new Promise<void>((resolve) =>
    shell
      .once('error', () => resolve())
      .once('exit', (_status, signal) => {
        if (signal) seen.add(numbers[signal]);
        resolve();
      }),
  );
  shell.stdin.on('error', ignore);
  // Loaded here, since most starts have no terminal.
  process
    .getBuiltinModule('node:readline')
    .createInterface(shell.stdout)
    .on('line', (line) => (line ? seen.add(Number(line)) : answered()));
  return async (signal) => {
    shell.stdin.write('\n');
    await Promise.race([ended, new Promise<void>((resolve) => (answered = resolve))]);
    return seen.delete(numbers[signal]);
  };
}
