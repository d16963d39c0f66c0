import { spawnSync, type ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import { Socket } from 'node:net';
import os from 'node:os';
import path from 'node:path';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { ignore } from '@/lib/base/async';
import { attempt } from '@/lib/base/errors';
import { someNames, standsEverywhere } from '@/lib/base/text';
import { redactorsFor, type Redactor } from '@/lib/pure/redaction/redactor';
import { isPlainlySetting } from '@/lib/pure/values/settings';
import { explainToOperator } from '@/lib/store/db/errors';
import { tell, warn, writeOut, type StandardStream } from '../output';

/** A daemon that the program has left behind can hold a pipe open. It is read for this many ticks more. */
const LAST_TICKS = 10;
const TICK = 50;

export interface Redacting {
  /** For the program's standard output and error. */
  stdio: (number | 'pipe')[];
  /** Starts to pass them on. What it gives waits for the rest, and says whether all could be written. */
  follow(child: ChildProcess): () => Promise<boolean>;
}

/** What Node calls a pipe is a socket, on which `> /dev/stderr` fails. So it is a real one wherever there is mkfifo. */
function realPipes(count: number): { reading: number; writing: number }[] | undefined {
  const folder =
    process.platform === 'win32' ? undefined : attempt(() => fs.mkdtempSync(path.join(os.tmpdir(), 'keyward-')));
  if (!folder) return undefined;
  try {
    const files = Array.from({ length: count }, (_, at) => path.join(folder, String(at)));
    if (spawnSync('mkfifo', files, { stdio: 'ignore' }).status !== 0) return undefined;
    const { O_RDONLY, O_NONBLOCK, O_WRONLY } = fs.constants;
    return files.map((file) => ({
      reading: fs.openSync(file, O_RDONLY | O_NONBLOCK),
      writing: fs.openSync(file, O_WRONLY),
    }));
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

/** As on a terminal, or after `2>&1`. One pipe then serves both, which keeps their order. */
function goToOnePlace(): boolean {
  const [out, error] = [fs.fstatSync(1), fs.fstatSync(2)];
  return out.ino !== 0 && out.ino === error.ino && out.dev === error.dev;
}

/** Returns a function that waits for the rest, and gives whether a file took all of it. */
function passOn(source: Readable, redactor: Redactor, target: StandardStream): () => Promise<boolean> {
  let isWhole = true;
  // The program then learns that its reader has gone, as it would without a command between them.
  const stop = (): void => void source.destroy();
  const resume = (): void => void source.resume();
  function write(piece: Buffer): void {
    try {
      if (piece.length > 0 && !writeOut(piece, target)) source.pause();
    } catch (error) {
      if (isWhole) tell(explainToOperator(error));
      isWhole = false;
      stop();
    }
  }
  target.on('error', stop).on('drain', resume);
  source.on('error', stop).on('data', (piece: Buffer) => write(redactor.pass(piece)));
  const closed = new Promise((resolve) => source.once('close', resolve));
  return async () => {
    for (let ticks = 0; !source.destroyed && ticks < LAST_TICKS; ticks += Number(!source.isPaused()))
      await Promise.race([closed, sleep(TICK)]);
    stop();
    write(redactor.end());
    if (target.writableLength > 0) await new Promise((resolve) => target.write('', resolve));
    target.off('drain', resume).off('error', stop).off('error', ignore).on('error', ignore);
    return isWhole;
  };
}

function sensitiveOf(secrets: Record<string, string>, settings: Set<string>): [name: string, plaintext: string][] {
  const sensitive = Object.entries(secrets).filter(([name]) => !settings.has(name));
  const left = sensitive.filter(
    ([name, value]) => value.trim() && standsEverywhere(value.trim()) && !isPlainlySetting(name, value),
  );
  if (left.length > 0) warn(`these are too short or too common to redact: ${someNames(left.map(([name]) => name))}.`);
  return sensitive;
}

export function redactOutput(secrets: Record<string, string>, settings: string[] | undefined): Redacting {
  const newRedactor = redactorsFor(sensitiveOf(secrets, new Set(settings)));
  const pipes = realPipes(goToOnePlace() ? 1 : 2);
  return {
    stdio: [pipes?.at(0)?.writing ?? 'pipe', pipes?.at(-1)?.writing ?? 'pipe'],
    follow(child) {
      for (const { writing } of pipes ?? []) fs.closeSync(writing);
      const sources = pipes?.map(({ reading }) => new Socket({ fd: reading, writable: false })) ?? [
        child.stdout,
        child.stderr,
      ];
      const endings = sources.map(
        (source, at) => source && passOn(source, newRedactor(), at === 0 ? process.stdout : process.stderr),
      );
      let drained: Promise<unknown[]> | undefined;
      return async () => !(await (drained ??= Promise.all(endings.map(async (end) => end?.())))).includes(false);
    },
  };
}
