// A checkpoint decrypts and encrypts each page again. In the main thread it would cost more than the commits before it.
import { once } from 'node:events';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { ignore } from '@/lib/base/async';
import type { SqliteHandle } from './sqlite-driver';

/** In pages, and SQLite's own default. */
const LONGEST_LOG = 1000;

export interface Checkpoints {
  afterCommit(): void;
  close(): Promise<void>;
}

/** If the thread fails, SQLite makes its checkpoints itself again. `inTurn` keeps this process's writers waiting. */
export function checkpointInThread(
  writer: SqliteHandle,
  workerData: { file: string; key: string | null },
  inTurn: (work: () => Promise<void>) => Promise<void>,
): Checkpoints {
  let thread: Worker | undefined;
  let running: Promise<void> | undefined;
  let ended = false;
  const lengthOfLog = writer.prepare<[], { log: number; checkpointed: number }>('PRAGMA wal_checkpoint(NOOP)');
  writer.pragma('wal_autocheckpoint=0');

  function isDue(): boolean {
    try {
      const { log = 0, checkpointed = 0 } = lengthOfLog.safeIntegers(false).get() ?? {};
      return log - checkpointed >= LONGEST_LOG;
    } catch {
      // The commit before this has succeeded, and must not seem to have failed.
      return false;
    }
  }

  async function copy(): Promise<void> {
    thread ??= new Worker(path.join(import.meta.dirname, 'sqlite-checkpoint-thread.js'), { workerData }).on(
      'error',
      ignore,
    );
    thread.postMessage('checkpoint');
    await once(thread, 'message');
  }

  async function checkpoint(): Promise<void> {
    try {
      await copy();
      // The log starts afresh only when all of it has been copied, so writers wait for what they have added meanwhile.
      await inTurn(copy);
    } catch {
      [thread, ended] = [undefined, true];
      writer.pragma(`wal_autocheckpoint=${LONGEST_LOG}`);
    }
  }

  return {
    afterCommit() {
      if (running ?? ended) return;
      if (isDue()) running = checkpoint().finally(() => (running = undefined));
    },
    async close() {
      ended = true;
      await running;
      if (!thread) return;
      thread.postMessage('close');
      await once(thread, 'exit').catch(ignore);
    },
  };
}
