import fs from 'node:fs';
import path from 'node:path';
import { pipeline as connect, Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { ReadableStream as NodeStream } from 'node:stream/web';
import { createGunzip, createGzip } from 'node:zlib';
import { Decrypter, Encrypter } from 'age-encryption';
import { ignore } from '@/lib/base/async';
import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { fileError } from '@/lib/base/files';
import { pace } from '@/lib/base/pace';
import { byPassphrase } from '@/lib/pure/crypto/age-passphrase';
import type { Fields } from '@/lib/store/config/config';
import { migrations } from '@/lib/store/db/migrate';
import type { Site } from '@/lib/store/store';

export const BACKUP_FORMAT = 1;

/** The first line. It describes the tables as they were, so that a later release can restore and then migrate. */
export interface Header {
  keywardBackup: number;
  createdAt: string;
  migration: string;
  tables: { name: string; columns: { name: string; type: string }[] }[];
  /** Where the installation was, and the `backup` fields of its config file. Neither is there before 0.3.0. */
  origin?: Pick<Site, 'dataDir' | 'configFile'>;
  settings?: Fields;
}

/** Times are milliseconds since 1970. */
export type Cell = string | number | boolean | null;
interface Rows {
  table: string;
  rows: Cell[][];
}
export type Line = Header | Rows | { end: true; rows: number };

const toWeb = (stream: Readable): ReadableStream<Uint8Array> => Readable.toWeb(stream) as ReadableStream<Uint8Array>;
const fromWeb = (stream: ReadableStream<Uint8Array>): Readable => Readable.fromWeb(stream as NodeStream);

/** JSON lines, through gzip, through age with the master key as its passphrase. `age -d` opens it too. */
export async function writeLines(file: string, masterKey: string, lines: AsyncIterable<Line>): Promise<void> {
  async function* text(): AsyncGenerator<string> {
    for await (const line of lines) {
      await pace();
      yield `${JSON.stringify(line)}\n`;
    }
  }
  const encrypter = new Encrypter();
  encrypter.addRecipient(byPassphrase(masterKey));
  const compressed = connect(Readable.from(text(), { highWaterMark: 1 }), createGzip({ level: 1 }), ignore);
  await pipeline(fromWeb(await encrypter.encrypt(toWeb(compressed))), fs.createWriteStream(file));
  // Off the event loop, since a large file on a slow disk takes seconds.
  const written = await fs.promises.open(file, 'r+');
  await written.sync().finally(() => written.close());
}

async function* readLines(file: string, decrypter: Decrypter): AsyncGenerator<Line> {
  const text = connect(
    fromWeb(await decrypter.decrypt(toWeb(fs.createReadStream(file)))),
    createGunzip(),
    ignore,
  ).setEncoding('utf8');
  let rest = '';
  for await (const piece of text as AsyncIterable<string>) {
    const [first = '', ...others] = piece.split('\n');
    const lines = [rest + first, ...others];
    rest = lines.pop() ?? '';
    await pace();
    for (const line of lines) yield JSON.parse(line) as Line;
  }
}

function readStart(file: string): string {
  const start = Buffer.alloc(1024);
  try {
    const descriptor = fs.openSync(file, 'r');
    const length = fs.readSync(descriptor, start);
    fs.closeSync(descriptor);
    return start.toString('latin1', 0, length);
  } catch (cause) {
    throw fileError('read', file, cause);
  }
}

/** Whether a killed backup could have left this: the start of a backup, or a folder with a copy of the database. */
export function isPartOfBackup(leftover: string): boolean {
  const found = fs.lstatSync(leftover);
  if (found.isDirectory()) return fs.existsSync(path.join(leftover, 'keyward.db'));
  return found.isFile() && /^(age-encryption\.org\/v1\n|$)/.test(readStart(leftover));
}

export const isBackupFile = (file: string): boolean => readStart(file).startsWith('age-encryption.org/v1');

/** Stretches the passphrase once, although the file is read twice. */
async function decrypterFor(file: string, masterKey: string): Promise<Decrypter> {
  const [header] = /^age-encryption\.org\/v1\n[^]*?\n--- .*\n/.exec(readStart(file)) ?? [];
  if (!header) throw new KeywardError('invalid_input', `${file} is not a Keyward backup, or its start is damaged.`);
  const opener = new Decrypter();
  opener.addIdentity(byPassphrase(masterKey));
  const fileKey = await opener.decryptHeader(Buffer.from(header, 'latin1')).catch(() => {
    throw new KeywardError(
      'does_not_decrypt',
      `This master key does not open ${file}, or its header is damaged. Use the key that was current when the backup was made.`,
    );
  });
  const decrypter = new Decrypter();
  decrypter.addIdentity({ unwrapFileKey: () => fileKey });
  return decrypter;
}

/** Looks at the file's header alone. */
export function opensWith(file: string, masterKey: string): Promise<boolean> {
  return decrypterFor(file, masterKey).then(Boolean, () => false);
}

export type Row = Record<string, Cell | undefined>;

/** The rows of a batch, by the names of their columns. */
export function namedRows({ table, rows }: Rows, { tables }: Header): Row[] {
  const columns = tables.find(({ name }) => name === table)?.columns ?? [];
  return rows.map((cells) => Object.fromEntries(columns.map(({ name }, at) => [name, cells[at]])));
}

export interface Backup {
  header: Header;
  rows: number;
  batches(): AsyncGenerator<Rows>;
}

/** Reads the whole file, past `visit`, and returns only if it is complete. */
export async function readBackup(
  file: string,
  masterKey: string,
  visit?: (batch: Rows, header: Header) => Promise<void>,
): Promise<Backup> {
  const decrypter = await decrypterFor(file, masterKey);
  let header: Header | undefined;
  let rows = 0;

  async function* batches(): AsyncGenerator<Rows> {
    const damaged = (cause?: unknown): KeywardError =>
      new KeywardError('invalid_input', `${file} is damaged or cut short.`, { cause });
    let seen = 0;
    let promised = -1;
    try {
      for await (const line of readLines(file, decrypter)) {
        if ('keywardBackup' in line) {
          if (line.keywardBackup !== BACKUP_FORMAT)
            throw new KeywardError('refused', `${file} was written by a newer Keyward. Upgrade Keyward.`);
          if (!migrations.some(({ name }) => name === line.migration))
            throw new KeywardError(
              'refused',
              `The backup was written by a newer Keyward (migration ${line.migration}). Upgrade Keyward.`,
            );
          header = line;
        } else if ('end' in line) promised = line.rows;
        else {
          seen += line.rows.length;
          yield line;
        }
      }
    } catch (error) {
      throw isKeywardError(error) ? error : damaged(error);
    }
    if (seen !== promised || !header) throw damaged();
  }

  for await (const batch of batches()) {
    rows += batch.rows.length;
    if (header) await visit?.(batch, header);
  }
  return { header: header as Header, rows, batches };
}
