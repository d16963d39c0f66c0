import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { attempt, KeywardError } from '@/lib/base/errors';
import { fileError } from '@/lib/base/files';
import { byText } from '@/lib/base/lists';

const SUBMODULE = '160000';

export interface ScannedFile {
  name: string;
  read: () => AsyncIterable<Uint8Array>;
}

/** Unless they are named. They are large, and hold what is compressed or other people's. */
const PASSED_OVER = ['.git', 'node_modules'];

function* filesIn(name: string, passOver: (folder: string) => void): Generator<ScannedFile> {
  if (!fs.statSync(name).isDirectory()) {
    yield { name, read: () => fs.createReadStream(name) };
    return;
  }
  for (const entry of fs.readdirSync(name, { withFileTypes: true }).sort(byText((one) => one.name))) {
    const inner = path.join(name, entry.name);
    // A link to a folder may lead in a circle, and a pipe or a device may never end.
    const isFile = entry.isFile() || (entry.isSymbolicLink() && attempt(() => fs.statSync(inner).isFile()));
    if (entry.isDirectory() ? PASSED_OVER.includes(entry.name) : entry.isSymbolicLink() && !isFile) passOver(inner);
    else if (isFile || entry.isDirectory()) yield* filesIn(inner, passOver);
  }
}

export function* filesAt(paths: string[], passOver: (folder: string) => void): Generator<ScannedFile> {
  for (const name of paths)
    try {
      yield* filesIn(name, passOver);
    } catch (cause) {
      throw fileError('read', (cause as NodeJS.ErrnoException).path ?? name, cause);
    }
}

async function* fromGit(args: string[]): AsyncGenerator<Uint8Array> {
  const git = spawn('git', args, { stdio: ['ignore', 'pipe', 'ignore'] });
  const status = new Promise((resolve) => git.once('error', resolve).once('close', resolve));
  yield* git.stdout;
  if ((await status) !== 0) throw new KeywardError('refused', '--staged needs git, and a folder inside a repository.');
}

/** As the next commit would have them, which may not be as they are in the folder. */
export async function* stagedFiles(paths: string[]): AsyncGenerator<ScannedFile> {
  const options = ['--cached', '--raw', '-z', '--no-abbrev', '--no-renames', '--no-relative', '--diff-filter=d'];
  const listing = await text(fromGit(['diff', ...options, '--', ...paths]));
  for (const [, mode, object = '', name = ''] of listing.matchAll(/:\d+ (\d+) \w+ (\w+) \w+\0([^\0]*)\0/g))
    if (mode !== SUBMODULE) yield { name, read: () => fromGit(['cat-file', 'blob', object]) };
}
