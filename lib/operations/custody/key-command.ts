import { spawn } from 'node:child_process';
import { codeOf, KeywardError } from '@/lib/base/errors';
import { decodeText } from '@/lib/base/decode';
import { SECOND } from '@/lib/base/time';

/** The command's own text is never shown, since it may hold a PIN. */
export const COMMAND_SOURCE = 'the output of --master-key-command';
const MOST_BYTES = 16 * 1024;

const failure = (what: string): KeywardError =>
  new KeywardError('refused', `The master key command ${what}. Nothing was changed.`);

function whyItEnded(status: number | null, signal: string | null): string {
  if (status === 127) return 'names a program that was not found. Give its full path';
  const how = signal ? `was ended by ${signal}` : `ended with status ${status}`;
  return process.stderr.isTTY ? how : `${how}. To see why, run it by hand, or add 2>FILE to it`;
}

function outputOf(command: string, seconds: number): Promise<Buffer> {
  // On a terminal it can ask for a PIN. Elsewhere its errors would go into a log, and they may repeat the key.
  const [input, errors] = [process.stdin, process.stderr].map(({ isTTY }) => (isTTY ? 'inherit' : 'ignore'));
  const child = spawn(command, { shell: true, stdio: [input, 'pipe', errors] });
  return new Promise((resolve, reject) => {
    let output = Buffer.alloc(0);
    function fail(what: string): void {
      clearTimeout(timer);
      child.kill('SIGKILL');
      child.stdout?.destroy();
      reject(failure(what));
    }
    const timer = setTimeout(() => fail(`did not end in ${seconds} seconds`), seconds * SECOND);
    child.stdout?.on('data', (piece: Buffer) => {
      output = Buffer.concat([output, piece]);
      if (output.length > MOST_BYTES) fail('printed far more than a key');
    });
    child.on('error', (error) => fail(`cannot be started (${codeOf(error)})`));
    // A helper that it leaves running, as a password manager does, may keep the pipe open for good.
    child.on('exit', () => setTimeout(() => child.stdout?.destroy(), SECOND).unref());
    child.on('close', (status, signal) => {
      clearTimeout(timer);
      if (status === 0) resolve(output);
      else reject(failure(whyItEnded(status, signal)));
    });
  });
}

/** Runs `--master-key-command` in the shell. */
export async function keyCommandPlaintext(command: string, seconds = 60): Promise<string> {
  if (!command.trim()) throw failure('is empty');
  const text = decodeText(await outputOf(command, seconds), 'The output of the master key command').trim();
  if (!text) throw failure('printed nothing');
  if (/[\r\n]/.test(text)) throw failure('printed several lines. It must print the key alone');
  if (/\p{Cc}/u.test(text)) throw failure('printed control characters, such as colours or padding, with the key');
  return text;
}
