import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { KeywardError } from '@/lib/base/errors';
import { decodeText } from '@/lib/base/text';

const interactive = process.stdin.isTTY && process.stderr.isTTY;

async function ask(prompt: string, echo: boolean): Promise<string> {
  const output = echo ? process.stderr : new Writable({ write: (_text, _encoding, done) => done() });
  // The terminal stops echoing here, so the prompt comes after: what is typed on seeing it is already hidden.
  const lines = createInterface({ input: process.stdin, output, terminal: true, historySize: 0 });
  if (!echo) process.stderr.write(prompt);
  try {
    return await new Promise((resolve, reject) => {
      const cancel = (): void => reject(new KeywardError('refused', 'Cancelled. Nothing was changed.'));
      lines.once('SIGINT', cancel).once('close', cancel);
      lines.question(echo ? prompt : '').then(resolve, cancel);
    });
  } finally {
    lines.close();
    if (!echo) process.stderr.write('\n');
  }
}

/** Both are undefined without a terminal, where nothing may prompt. */
export const askHidden = interactive ? (prompt: string): Promise<string> => ask(prompt, false) : undefined;
export const askAloud = interactive ? (prompt: string): Promise<string> => ask(prompt, true) : undefined;

export async function readStandardInput(limit: number, tooLarge: string): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of process.stdin as AsyncIterable<Buffer>) {
    if ((size += piece.length) > limit) throw new KeywardError('too_large', tooLarge);
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

/** One line that must not be an argument: from a hidden prompt, or else from standard input. */
export async function readHiddenLine(prompt: string): Promise<string> {
  if (askHidden) return (await askHidden(prompt)).trim();
  return decodeText(await readStandardInput(65_536, 'The value is limited to 64 KiB.'), 'Standard input').trim();
}

export function progressBar(label: string): (done: number, total: number) => void {
  let drawn = -1;
  return (done, total) => {
    const percent = Math.min(100, Math.floor((100 * done) / Math.max(total, 1)));
    if (!process.stderr.isTTY || percent === drawn) return;
    drawn = percent;
    process.stderr.write(
      `\r\x1b[K${label} [${'#'.repeat(percent / 4).padEnd(25)}] ${percent}%${percent === 100 ? '\n' : ''}`,
    );
  };
}
