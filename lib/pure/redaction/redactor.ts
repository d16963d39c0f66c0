import { markerOf } from './marker';
import { Matcher, SHORTEST } from './matcher';
import { printedForms } from './printed-forms';

interface Wanted {
  length: number;
  marker: Buffer;
}

/** Where a value stands, counted from the first byte that is kept. */
interface Hit {
  start: number;
  end: number;
  marker: Buffer;
}

/** Replaces values in one stream. What comes out does not depend on how the stream was cut into pieces. */
export class Redactor {
  /** The end of the stream so far, for as long as it could be the start of a value. */
  private kept: Buffer = Buffer.alloc(0);
  private state = 0;
  /** How many of the kept bytes a marker has stood for already, and which. */
  private covered = 0;
  private lastMarker: Buffer | undefined;
  /** A longer value that starts no later could still take the place of these. */
  private hits: Hit[] = [];

  constructor(
    private readonly matcher: Matcher,
    private readonly wanted: Wanted[],
  ) {}

  private note(end: number, { length, marker }: Wanted): void {
    const start = end - length;
    while ((this.hits.at(-1)?.start ?? -1) >= start) this.hits.pop();
    this.hits.push({ start, end, marker });
  }

  private search(bytes: Buffer, from: number): void {
    const { matcher } = this;
    const { depth, found } = matcher;
    let { state } = this;
    for (let at = from; at < bytes.length;) {
      if (state === 0) at = matcher.nextStart(bytes, at);
      const next = matcher.step(state, bytes[at++] as number);
      const reached = depth[next] as number;
      if (found[next] !== -1) this.note(at, this.wanted[found[next] as number] as Wanted);
      // After a false start, the few bytes that remain of it go back to the quick loop.
      const isLost = reached < SHORTEST && reached <= (depth[state] as number);
      if (isLost) at -= reached;
      state = isLost ? 0 : next;
    }
    this.state = matcher.unfinished(state);
  }

  /** Gives out all that lies before `until`, and keeps the rest. */
  private release(bytes: Buffer, until: number): Buffer {
    const pieces: Buffer[] = [];
    let at = this.covered;
    for (const { start, end, marker } of this.hits.filter((hit) => hit.start < until)) {
      if (start > at) pieces.push(bytes.subarray(at, start));
      if (start >= at || marker !== this.lastMarker) pieces.push(marker);
      [at, this.lastMarker] = [end, marker];
    }
    if (until > at) pieces.push(bytes.subarray(at, until));
    this.hits = this.hits
      .filter((hit) => hit.start >= until)
      .map(({ start, end, marker }) => ({ start: start - until, end: end - until, marker }));
    this.covered = Math.max(0, at - until);
    this.kept = bytes.subarray(until);
    return pieces.length === 1 ? (pieces[0] as Buffer) : Buffer.concat(pieces);
  }

  pass(piece: Buffer): Buffer {
    const bytes = this.kept.length > 0 ? Buffer.concat([this.kept, piece]) : piece;
    this.search(bytes, this.kept.length);
    return this.release(bytes, bytes.length - (this.matcher.depth[this.state] as number));
  }

  end(): Buffer {
    return this.release(this.kept, this.kept.length);
  }
}

/** Returns a function that makes a redactor for each stream. They share what they search for. */
export function redactorsFor(secrets: [name: string, plaintext: string][]): () => Redactor {
  const forms = secrets.flatMap(([name, plaintext]) => {
    const marker = Buffer.from(markerOf(name));
    return printedForms(plaintext).map((form) => ({ text: Buffer.from(form), marker, isWhole: form === plaintext }));
  });
  // Where a password is a secret of its own and a part of another, its own name is the one to show.
  forms.sort((one, other) => Number(other.isWhole) - Number(one.isWhole));
  const matcher = new Matcher(forms.map(({ text }) => text));
  const wanted = forms.map(({ text, marker }) => ({ length: text.length, marker }));
  return () => new Redactor(matcher, wanted);
}
