import fs from 'node:fs';
import path from 'node:path';
import { KeywardError } from '@/lib/base/errors';
import { readText } from '@/lib/base/files';

/** Reads `file://name`, which must lie in `folder` both as written and after following links. */
export function readReferencedPlaintext(folder: string, reference: string): string {
  const assertInside = (parent: string, child: string): void => {
    const relative = path.relative(parent, child);
    if (relative.split(path.sep)[0] === '..' || path.isAbsolute(relative))
      throw new KeywardError('invalid_input', `names a file outside ${folder}. Move the file there`);
  };
  const file = path.resolve(folder, reference.slice('file://'.length));
  assertInside(path.resolve(folder), file);
  if (!fs.existsSync(file)) throw new KeywardError('invalid_input', `names ${file}, which does not exist`);
  assertInside(fs.realpathSync(folder), fs.realpathSync(file));
  const text = readText(file).trim();
  if (!text) throw new KeywardError('invalid_input', `names ${file}, which is empty`);
  return text;
}
