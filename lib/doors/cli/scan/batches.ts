import { asSearchable } from '@/lib/base/decode';
import { isKeywardError } from '@/lib/base/errors';
import { fileError } from '@/lib/base/files';
import type { ScannedFile } from './sources';

/** In characters, which take up to three bytes each. So a batch stays within what the server takes. */
const BATCH = 680_000;
/** The parts of a larger file overlap by the largest value in base64, so that a cut hides none. */
const OVERLAP = 360_000;
/** No value runs from one file into the next. */
const BETWEEN = '\n\0\n';

interface Part {
  file: string;
  /** Of the file. */
  firstLine: number;
  text: string;
}

export interface Batch {
  text: string;
  /** Where a line of the batch is from. */
  placeOf: (line: number) => { file: string; line: number };
}

/** As the server counts them. */
const lineEndsIn = (text: string): number => text.match(/\r\n?|\n/g)?.length ?? 0;

async function* partsOf({ name: file, read }: ScannedFile): AsyncGenerator<Part> {
  let [text, firstLine] = ['', 1];
  try {
    for await (const piece of asSearchable(read()))
      for (text += piece; text.length > BATCH;) {
        yield { file, firstLine, text: text.slice(0, BATCH) };
        const cut = BATCH - OVERLAP + Number(text.startsWith('\r\n', BATCH - OVERLAP - 1));
        firstLine += lineEndsIn(text.slice(0, cut));
        text = text.slice(cut);
      }
  } catch (cause) {
    throw isKeywardError(cause) ? cause : fileError('read', file, cause);
  }
  yield { file, firstLine, text };
}

function toBatch(parts: Part[]): Batch {
  let next = 1;
  const starts = parts.map(({ text }) => {
    const start = next;
    next += lineEndsIn(text + BETWEEN);
    return start;
  });
  return {
    text: parts.map(({ text }) => text + BETWEEN).join(''),
    placeOf(line) {
      const at = starts.findLastIndex((start) => start <= line);
      const { file = '', firstLine = 1 } = parts[at] ?? {};
      return { file, line: firstLine + line - (starts[at] ?? 1) };
    },
  };
}

/** Many small files go in one request, and a large one in several. */
export async function* batchesOf(files: AsyncIterable<ScannedFile> | Iterable<ScannedFile>): AsyncGenerator<Batch> {
  const parts: Part[] = [];
  let size = 0;
  for await (const file of files)
    for await (const part of partsOf(file)) {
      if (parts.length > 0 && size + part.text.length > BATCH) {
        yield toBatch(parts.splice(0));
        size = 0;
      }
      parts.push(part);
      size += part.text.length + 2 * BETWEEN.length;
    }
  if (parts.length > 0) yield toBatch(parts);
}
