// The program that `readInOwnProcess` starts. It reads one file, answers, and ends.
import { isKeywardError } from '@/lib/base/errors';
import { readSecretsFile } from '@/lib/pure/formats/read-file';
import type { ReadAnswer, ReadRequest } from './read-in-own-process';

function read({ bytes, choices }: ReadRequest): ReadAnswer {
  try {
    return { found: readSecretsFile(bytes, choices) };
  } catch (error) {
    // Any other error's text may quote the file.
    if (!isKeywardError(error)) process.exit(1);
    return { refusal: { code: error.code, message: error.message, choices: error.choices } };
  }
}

process.once('message', (request: ReadRequest) => process.send?.(read(request), () => process.exit(0)));
