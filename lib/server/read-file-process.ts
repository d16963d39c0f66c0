// The program that `readInOwnProcess` starts. It reads one file, answers, and ends.
import { isKeywardError } from '@/lib/base/errors';
import { readSecretsFile } from '@/lib/formats/read-file';
import type { ReadAnswer, ReadRequest } from './read-in-own-process';

function read({ bytes, format }: ReadRequest): ReadAnswer {
  try {
    const { plaintexts, warnings } = readSecretsFile(bytes, format);
    return { found: { plaintexts, warnings } };
  } catch (error) {
    // Any other error's text may quote the file.
    if (!isKeywardError(error)) process.exit(1);
    return { refusal: { code: error.code, message: error.message } };
  }
}

process.once('message', (request: ReadRequest) => process.send?.(read(request), () => process.exit(0)));
