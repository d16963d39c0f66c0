// An Aho-Corasick automaton over bytes. Its time depends on the length of the text, and not on what is searched for.

/** No text that is searched for is shorter. */
export const SHORTEST = 4;
const FILTER_BITS = 18;

const slotOf = (fourBytes: number): number => Math.imul(fourBytes, 0x9e3779b1) >>> (32 - FILTER_BITS);

/** A state stands for the start of a text, and 0 for none. */
export class Matcher {
  /** How many bytes a state stands for. */
  readonly depth: Int32Array;
  /** The longest text that ends at a state: its place in the list, or -1. */
  readonly found: Int32Array;
  /** The longest end of a state that is the start of a text too. */
  private readonly fallback: Int32Array;
  /** Most states have one successor, the next in number. This is the byte that leads there, or -1. */
  private readonly onward: Int16Array;
  private readonly branches = new Map<number, Map<number, number>>();
  /** By a hash of four bytes: whether a text may start with them. */
  private readonly starts = new Uint8Array(2 ** FILTER_BITS);

  constructor(texts: Buffer[]) {
    const most = texts.reduce((sum, { length }) => sum + length, 1);
    this.depth = new Int32Array(most);
    this.found = new Int32Array(most).fill(-1);
    this.fallback = new Int32Array(most);
    this.onward = new Int16Array(most).fill(-1);
    let last = 0;
    for (const [place, text] of texts.entries()) {
      this.starts[slotOf(text.readInt32BE(0))] = 1;
      let state = 0;
      for (const byte of text) {
        let next = this.successor(state, byte);
        if (next === 0) {
          next = ++last;
          this.depth[next] = (this.depth[state] as number) + 1;
          if (next === state + 1) this.onward[state] = byte;
          else this.branches.set(state, (this.branches.get(state) ?? new Map<number, number>()).set(byte, next));
        }
        state = next;
      }
      if (this.found[state] === -1) this.found[state] = place;
    }
    this.link(last + 1);
  }

  /** From the shallow states down, since each depends on those above it. */
  private link(count: number): void {
    const queue = new Int32Array(count);
    let queued = 1;
    const visit = (state: number, byte: number, next: number): void => {
      const fallback = state === 0 ? 0 : this.step(this.fallback[state] as number, byte);
      this.fallback[next] = fallback;
      if (this.found[next] === -1) this.found[next] = this.found[fallback] as number;
      queue[queued++] = next;
    };
    for (const state of queue) {
      if (this.onward[state] !== -1) visit(state, this.onward[state] as number, state + 1);
      this.branches.get(state)?.forEach((next, byte) => visit(state, byte, next));
    }
  }

  private successor(state: number, byte: number): number {
    return this.onward[state] === byte ? state + 1 : (this.branches.get(state)?.get(byte) ?? 0);
  }

  step(from: number, byte: number): number {
    for (let state = from; ; state = this.fallback[state] as number) {
      const next = this.successor(state, byte);
      if (next !== 0 || state === 0) return next;
    }
  }

  /** The longest end of a state that more bytes could still make into a text. */
  unfinished(from: number): number {
    let state = from;
    while (state !== 0 && this.onward[state] === -1 && !this.branches.has(state))
      state = this.fallback[state] as number;
    return state;
  }

  /** The next place where a text may start. Near the end any may. Most bytes get no further than this loop. */
  nextStart(bytes: Buffer, from: number): number {
    const { starts } = this;
    if (from + SHORTEST > bytes.length) return from;
    let four = bytes.readUIntBE(from, SHORTEST - 1);
    for (let at = from + SHORTEST - 1; at < bytes.length; at++) {
      four = (four << 8) | (bytes[at] as number);
      if (starts[slotOf(four)] === 1) return at - (SHORTEST - 1);
    }
    return bytes.length - (SHORTEST - 1);
  }
}
