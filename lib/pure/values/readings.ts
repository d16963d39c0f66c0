import { pace } from '@/lib/base/pace';
import { LAYOUT } from './sketch';

/** One way to read a text, with the line of the text from which each byte came. */
export interface Reading {
  bytes: Buffer;
  lines: Uint32Array;
}

function asTyped(text: string): Reading {
  const bytes = Buffer.from(text);
  const lines = new Uint32Array(bytes.length);
  for (let at = 0, line = 1; at < bytes.length; at++) {
    lines[at] = line;
    if (bytes[at] === 10 || (bytes[at] === 13 && bytes[at + 1] !== 10)) line++;
  }
  return { bytes, lines };
}

/** Replaces each match by bytes that are no more than it had. With no match, it returns the very same reading. */
async function rewritten(reading: Reading, pattern: RegExp, meaning: (match: string) => Uint8Array): Promise<Reading> {
  const text = reading.bytes.toString('latin1');
  if (text.search(pattern) < 0) return reading;
  const [bytes, lines] = [Buffer.from(reading.bytes), reading.lines.slice()];
  let [read, written, count] = [0, 0, 0];
  function keepUpTo(end: number): void {
    for (; read < end; read++, written++) {
      bytes[written] = bytes[read] ?? 0;
      lines[written] = lines[read] ?? 0;
    }
  }
  for (const { 0: match, index } of text.matchAll(pattern)) {
    keepUpTo(index);
    for (const byte of meaning(match)) {
      bytes[written] = byte;
      lines[written++] = lines[index] ?? 0;
    }
    read += match.length;
    if (++count % 2000 === 0) await pace();
  }
  keepUpTo(text.length);
  return { bytes: bytes.subarray(0, written), lines: lines.subarray(0, written) };
}

const [NOTHING, SPACE, LINE_END] = [Buffer.alloc(0), Buffer.from(' '), Buffer.from('\n')];

const unindented = (reading: Reading): Promise<Reading> => rewritten(reading, LAYOUT, () => LINE_END);

const fromUrl = (reading: Reading): Promise<Reading> =>
  rewritten(reading, /%[\da-f]{2}/gi, (escape) => Buffer.from(escape.slice(1), 'hex'));

const fromJson = (reading: Reading): Promise<Reading> =>
  rewritten(reading, /(?:\\u[\da-fA-F]{4}){1,1000}|\\["\\/bfnrt]/g, (escape) =>
    Buffer.from(JSON.parse(`"${escape}"`) as string),
  );

/** Base64 may be wrapped, and may follow other letters. So all of them are read as one run, from each of four starts. */
async function* fromBase64(reading: Reading): AsyncGenerator<Reading> {
  const letters = await rewritten(reading, /[^\w+/-]+/g, () => NOTHING);
  for (const start of [0, 1, 2, 3]) {
    const bytes = Buffer.from(letters.bytes.toString('latin1', start), 'base64');
    const lines = new Uint32Array(bytes.length);
    for (let at = 0; at < bytes.length; at++) lines[at] = letters.lines[start + Math.floor((at * 4) / 3)] ?? 0;
    yield { bytes, lines };
  }
}

/** A text as it is, and with each encoding undone that a log, a URL or a manifest may have put on a value. */
export async function* readingsOf(text: string): AsyncGenerator<Reading> {
  const typed = asTyped(text);
  const unescaped = await fromJson(typed);
  const decoded = await fromUrl(unescaped);
  const asForm = await rewritten(unescaped, /\+/g, () => SPACE);
  for (const reading of new Set([typed, unescaped, decoded])) yield await unindented(reading);
  if (asForm !== unescaped) yield await unindented(await fromUrl(asForm));
  for await (const inside of fromBase64(decoded))
    for (const reading of new Set([inside, await fromJson(inside), await fromUrl(inside)]))
      yield await unindented(reading);
}
