import { fork } from 'node:child_process';
import path from 'node:path';
import { oneAtATime } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { SECOND } from '@/lib/base/time';
import type { FoundSecrets } from '@/lib/pure/formats/entries';
import type { ImportChoices } from '@/lib/pure/schemas/secrets';
import type { Store } from '@/lib/store/store';

export interface ReadRequest {
  bytes: Uint8Array;
  choices: ImportChoices;
}
export type ReadAnswer = { found: FoundSecrets } | { refusal: Pick<KeywardError, 'code' | 'message' | 'choices'> };

interface Caps {
  program: string;
  seconds: number;
  megabytes: number;
}

const CAPS: Caps = { program: path.join(import.meta.dirname, 'read-file-process.js'), seconds: 10, megabytes: 256 };

function read(request: ReadRequest, { program, seconds, megabytes }: Caps): Promise<FoundSecrets> {
  const tooMuch = (what: string): KeywardError =>
    new KeywardError('too_large', `Reading the file takes over ${what}. Split it. Nothing was imported.`);
  const child = fork(program, {
    execArgv: [`--max-old-space-size=${megabytes}`, '--max-semi-space-size=8'],
    env: { ...process.env, NODE_OPTIONS: '' },
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  let timer: NodeJS.Timeout | undefined;
  return new Promise<FoundSecrets>((resolve, reject) => {
    const failed = (cause: unknown): void =>
      reject(new KeywardError('unavailable', 'The server could not read the file. Nothing was imported.', { cause }));
    timer = setTimeout(() => reject(tooMuch(`${seconds} seconds`)), seconds * SECOND);
    child.on('error', failed);
    child.on('message', (answer: ReadAnswer) =>
      'found' in answer
        ? resolve(answer.found)
        : reject(new KeywardError(answer.refusal.code, answer.refusal.message, answer.refusal)),
    );
    child.on('close', (status, signal) => {
      // V8 aborts when its heap is full, which Windows reports as status 134.
      if (signal === 'SIGABRT' || signal === 'SIGTRAP' || status === 134) reject(tooMuch(`${megabytes} MB of memory`));
      else failed(new Error(`the reading process ended with ${signal ?? status}`));
    });
    // If it could not start, `error` follows.
    if (child.connected) child.send(request, () => {});
  }).finally(() => {
    clearTimeout(timer);
    child.kill('SIGKILL');
  });
}

/**
 * Reads imported files one at a time, each in a new process with caps on time and memory. A worker thread would not do:
 * a heap flag given to the server overrides its cap, and when it runs out of memory it can take the server with it.
 */
export function readInOwnProcess(caps: Partial<Caps> = {}): Store['readFile'] {
  const inTurn = oneAtATime();
  const deadline = {
    milliseconds: 30 * SECOND,
    error: () => new KeywardError('unavailable', 'Other imports are being read. Nothing was imported. Try again.'),
  };
  return (bytes, choices) => inTurn(() => read({ bytes, choices }, { ...CAPS, ...caps }), deadline);
}
