import fs from 'node:fs';
import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { ReadStream } from 'node:tty';
import { KeywardError } from '@/lib/base/errors';
import { decodeText } from '@/lib/base/decode';

const interactive = process.stdin.isTTY && process.stderr.isTTY;
/** The silence, in milliseconds, after which a line is taken to be all, and after which a longer paste is taken to be over. */
const QUIET = { line: 150, paste: 1000 };

const cancelled = (): KeywardError => new KeywardError('refused', 'Cancelled. Nothing was changed.');

/**
 * One line. A paste of several is refused, since a terminal changes line ends, and is read to its end first, or the shell
 * would get the rest, show it and run it.
 */
async function readHidden(prompt: string): Promise<string> {
  const output = new Writable({ write: (_text, _encoding, done) => done() });
  // The terminal stops echoing here, so the prompt comes after: what is typed on seeing it is already hidden.
  const lines = createInterface({ input: process.stdin, output, terminal: true, historySize: 0 });
  process.stderr.write(prompt);
  const typed: string[] = [];
  const isSeveral = (): boolean =>
    Boolean(
      lines.line ||
      typed.slice(1).some(Boolean) ||
      (typed[0]?.includes('-----BEGIN ') && !typed[0].includes('-----END ')),
    );
  let timer: NodeJS.Timeout | undefined;
  let wait = (): void => {};
  try {
    await new Promise<void>((resolve, reject) => {
      wait = () => {
        clearTimeout(timer);
        if (typed.length > 0) timer = setTimeout(resolve, isSeveral() ? QUIET.paste : QUIET.line);
      };
      lines.on('line', (line) => typed.push(line));
      lines
        .once('SIGINT', () => reject(cancelled()))
        .once('close', () => (typed.length > 0 ? resolve() : reject(cancelled())));
      process.stdin.on('data', wait);
    });
    if (!isSeveral()) return typed[0] ?? '';
    throw new KeywardError(
      'invalid_input',
      'That is a text of several lines, and this prompt takes one. Nothing was changed. Give it as a file instead, as in "keyward secrets set CLIENT NAME < FILE".',
    );
  } finally {
    clearTimeout(timer);
    process.stdin.off('data', wait);
    lines.close();
    process.stderr.write('\n');
  }
}

function openTerminal(): ReadStream | undefined {
  try {
    return new ReadStream(fs.openSync(process.platform === 'win32' ? 'CONIN$' : '/dev/tty', 'r'));
  } catch {
    return undefined;
  }
}

async function readAloud(prompt: string, input: ReadStream): Promise<string> {
  const lines = createInterface({ input, output: process.stderr, terminal: true, historySize: 0 });
  try {
    return await new Promise((resolve, reject) => {
      const cancel = (): void => reject(cancelled());
      lines.once('SIGINT', cancel).once('close', cancel);
      lines.question(prompt).then(resolve, cancel);
    });
  } finally {
    lines.close();
  }
}

/** Both are undefined without a terminal, where nothing may prompt. */
export const askHidden = interactive ? readHidden : undefined;
export const askAloud = interactive ? (prompt: string): Promise<string> => readAloud(prompt, process.stdin) : undefined;

/** Asks even when standard input is a pipe that has brought the data. Gives nothing without a terminal. */
export async function askOnTerminal(prompt: string): Promise<string | undefined> {
  if (askAloud) return askAloud(prompt);
  const terminal = process.stderr.isTTY ? openTerminal() : undefined;
  return terminal && readAloud(prompt, terminal).finally(() => terminal.destroy());
}

export const isYes = (answer: string | undefined): boolean => /^y(es)?$/i.test(answer?.trim() ?? '');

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

/** Lists the choices by number. The answer may be a number or the choice itself. Gives nothing if there is none. */
export async function askToChoose(
  ask: ((prompt: string) => Promise<string | undefined>) | undefined,
  choices: string[],
  question: string,
  above = '',
): Promise<string | undefined> {
  const list = choices.map((choice, at) => `  ${at + 1}. ${choice}\n`).join('');
  const answer = (await ask?.(`${above}${list}${question} `))?.trim();
  return !answer || choices.includes(answer) ? answer : (choices[Number(answer) - 1] ?? answer);
}
