import { hash } from 'node:crypto';
import { KeywardError } from '@/lib/base/errors';
import { pace } from '@/lib/base/pace';
import { LIMITS } from '@/lib/pure/schemas/limits';

// A sketch is enough to find a value in a text without having the value: its length, a rolling hash of its start and one
// of its whole to find where it may be, and part of its SHA-256 to be sure. It would let a guess be tested, so it is
// stored encrypted.

export const SKETCH_BYTES = 16;
const START = LIMITS.shortestAlone;
const BASE = 0x9e3779b1;

/** Line ends and indentation change when a text of several lines is pasted, so on both sides each is read as one LF. */
export const LAYOUT = /\r\n?[ \t]*|\n[ \t]+/g;

/** At `n`, the hash of the first `n` bytes. That of any stretch follows from two of them. */
function prefixHashes(bytes: Uint8Array): Int32Array {
  const hashes = new Int32Array(bytes.length + 1);
  for (let at = 0; at < bytes.length; at++) hashes[at + 1] = Math.imul(hashes[at] ?? 0, BASE) + (bytes[at] ?? 0);
  return hashes;
}

/** `BASE` to that power, in 32 bits. */
function weightOf(length: number): number {
  if (length === 0) return 1;
  const half = weightOf(length >> 1);
  return Math.imul(Math.imul(half, half), length & 1 ? BASE : 1);
}

/** 24 bits, which JavaScript keeps as a small integer. */
const hashAt = (hashes: Int32Array, at: number, length: number, weight: number): number =>
  Math.imul((hashes[at + length] ?? 0) - Math.imul(hashes[at] ?? 0, weight), BASE) >>> 8;

const proofOf = (bytes: Uint8Array): string => hash('sha256', bytes).slice(0, 14);

/** Nothing for a value that is too short to be told from chance. */
export function sketchOf(plaintext: string): Buffer | undefined {
  const text = plaintext.trim().replace(LAYOUT, '\n');
  if (text.length < START) return undefined;
  const bytes = Buffer.from(text);
  const hashes = prefixHashes(bytes);
  const sketch = Buffer.alloc(SKETCH_BYTES);
  sketch.writeUIntBE(bytes.length, 0, 3);
  sketch.writeUIntBE(hashAt(hashes, 0, START, 0), 3, 3);
  sketch.writeUIntBE(hashAt(hashes, 0, bytes.length, 0), 6, 3);
  sketch.write(proofOf(bytes), 9, 'hex');
  return sketch;
}

/** A step takes a few nanoseconds. Only a text that repeats the start of many values for pages on end takes this many. */
const MOST_STEPS = 400_000_000;
const STEPS_A_TURN = 50_000;

/** Looks for any number of values at once. */
export class Matcher<Item> {
  /** By the hash of a start: the lengths of the values that have it, each with its weight. */
  private readonly starts = new Map<number, Map<number, number>>();
  private readonly wholes = new Set<number>();
  /** By proof. */
  private readonly items = new Map<string, Item>();
  private steps = 0;

  add(sketch: Buffer, item: Item): void {
    const [length, start] = [sketch.readUIntBE(0, 3), sketch.readUIntBE(3, 3)];
    const lengths = this.starts.get(start) ?? new Map<number, number>();
    this.starts.set(start, lengths.has(length) ? lengths : lengths.set(length, weightOf(length)));
    this.wholes.add(sketch.readUIntBE(6, 3));
    this.items.set(sketch.toString('hex', 9), item);
  }

  /** Calls `found` wherever a value starts. */
  async search(bytes: Uint8Array, found: (item: Item, at: number) => void): Promise<void> {
    const hashes = prefixHashes(bytes);
    const startWeight = weightOf(START);
    for (let at = 0, turnEnds = 0; at + START <= bytes.length; at++) {
      if (++this.steps > turnEnds) turnEnds = await this.nextTurn();
      const lengths = this.starts.get(hashAt(hashes, at, START, startWeight));
      if (!lengths) continue;
      this.steps += lengths.size;
      for (const [length, weight] of lengths) {
        if (at + length > bytes.length || !this.wholes.has(hashAt(hashes, at, length, weight))) continue;
        this.steps += 100 + (length >> 2);
        const item = this.items.get(proofOf(bytes.subarray(at, at + length)));
        if (item !== undefined) found(item, at);
      }
    }
  }

  private async nextTurn(): Promise<number> {
    if (this.steps > MOST_STEPS)
      throw new KeywardError('too_large', 'The text repeats itself too much to be searched. Try a part of it.');
    await pace();
    return this.steps + STEPS_A_TURN;
  }
}
