import fs from 'node:fs';
import { attempt, KeywardError } from '@/lib/base/errors';
import { readText } from '@/lib/base/files';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { Project } from './project-file';

export async function namesInFile(file: string): Promise<string[]> {
  if ((attempt(() => fs.statSync(file).size) ?? 0) > LIMITS.importFilesBytes)
    throw new KeywardError('too_large', `${file} is over 1 MiB, the limit of an example file.`);
  return (await import('@/lib/pure/formats/expected-names')).namesInExample(readText(file), file);
}

/** What `require` in the project file names, itself or through an example file. */
export async function requiredBy({ file, require: required = [] }: Project): Promise<string[]> {
  if (typeof required !== 'string') return required;
  // A repository could name a device that never ends.
  if (attempt(() => fs.statSync(required).isFile())) return namesInFile(required);
  throw new KeywardError('invalid_input', `The "require" of ${file} names no file that exists.`);
}
