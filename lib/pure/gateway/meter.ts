import { JsonScanner, type JsonPath, type JsonWatcher } from './json-scanner';
import { estimateTokens, readUsage, type Tokens } from './usage';

/** The names under which the three providers give what a model wrote. */
const WRITTEN = new Set<unknown>([
  'content',
  'text',
  'delta',
  'arguments',
  'partial_json',
  'thinking',
  'reasoning',
  'reasoning_content',
  'refusal',
]);
/** An event that only reports usage is far shorter. */
const LONGEST_HELD = 16 * 1024;
const DATA = 'data:';

function isReport(path: JsonPath): boolean {
  const name = path[path.length - 1];
  if (name !== 'usage' && name !== 'usageMetadata' && name !== 'total_usage') return false;
  const [parent] = path;
  return (
    path.length === 1 ||
    (path.length === 2 &&
      (typeof parent === 'number' || /^(response|message|interaction|metadata|x_groq)$/.test(`${parent}`)))
  );
}

interface Reading {
  scanner: JsonScanner;
  hasReport: boolean;
  hasChoice: boolean;
  /** It may yet turn out to be the event that is hidden. */
  holds: boolean;
}

/** Reads the tokens from an answer as it passes: JSON, or server-sent events that hold JSON. Text is latin1. */
export class Meter implements JsonWatcher {
  private readonly reported: Partial<Tokens> = {};
  /** An estimate for what was written since the last report. */
  private written = 0;
  private kind: 'json' | 'events' | undefined;
  /** Of the JSON text or event that is being read. */
  private current: Reading;
  /** The start of the line, until it shows whether this is a line of data. */
  private lineStart = '';
  private afterReturn = false;
  private held = '';
  private dropsLineFeed = false;

  /** With `hidesReport`, the caller did not ask for OpenAI's last chunk, whose empty `choices` would break their code. */
  constructor(readonly hidesReport = false) {
    this.current = this.begin();
  }

  /** What the caller gets of this piece. */
  pass(piece: string): string {
    const first = this.kind ? undefined : /\S/.exec(piece)?.[0];
    if (first) this.kind = first === '{' || first === '[' ? 'json' : 'events';
    if (this.kind === 'events') return this.passEvents(piece);
    this.read(piece);
    return piece;
  }

  end(): string {
    return this.held;
  }

  /** Whether the answer has told of any tokens, or held text to estimate them by. */
  get sawUse(): boolean {
    const { input = 0, output = 0 } = this.reported;
    return input + output + this.written > 0;
  }

  /** With `estimatedInput`, what the answer did not report is estimated. */
  tokens(estimatedInput?: number): Tokens {
    const { input = estimatedInput ?? 0, output = 0 } = this.reported;
    return { input, output: output + (estimatedInput === undefined ? 0 : this.written) };
  }

  wants(path: JsonPath): boolean {
    if (path.length === 2 && path[0] === 'choices') this.current.hasChoice = true;
    return isReport(path);
  }

  /** Reports in a stream are totals so far. */
  found(_path: JsonPath, { value }: { value?: unknown }): void {
    if (!value) return;
    const { input, output } = readUsage(value);
    if (input !== undefined) this.reported.input = Math.max(input, this.reported.input ?? 0);
    if (output === undefined) return;
    this.reported.output = Math.max(output, this.reported.output ?? 0);
    [this.written, this.current.hasReport] = [0, true];
  }

  text(path: JsonPath, bytes: number): void {
    if (!this.current.hasReport && WRITTEN.has(path[path.length - 1])) this.written += estimateTokens(bytes);
  }

  private begin(): Reading {
    return { scanner: new JsonScanner(this), hasReport: false, hasChoice: false, holds: this.hidesReport };
  }

  private read(json: string): void {
    const { scanner } = this.current;
    scanner.feed(json);
    // A model can be told to write what the scanner gives up on, and the report would come after that.
    if (scanner.fault === 'over a limit' && !this.current.hasReport) this.written += estimateTokens(json.length);
  }

  private readLine(part: string): void {
    const taken = Math.max(0, DATA.length - this.lineStart.length);
    this.lineStart += part.slice(0, taken);
    if (this.lineStart === DATA) this.read(part.slice(taken));
  }

  private passEvents(piece: string): string {
    let passed = '';
    for (const [part, line = '', end] of piece.matchAll(/([^\r\n]*)([\r\n]|$)/g)) {
      if (!part) break;
      const endsReturn = this.afterReturn && part === '\n';
      const endsEvent = Boolean(end) && !endsReturn && !line && !this.lineStart;
      this.afterReturn = end === '\r';
      this.readLine(line);
      if (end) this.lineStart = '';
      // The second half of a CR LF goes where the first half went.
      if (endsReturn && !this.held) passed += this.dropsLineFeed ? '' : part;
      else this.held += part;
      const { hasReport, hasChoice } = this.current;
      if (this.held.length > LONGEST_HELD || hasChoice) this.current.holds = false;
      this.dropsLineFeed = endsEvent && this.current.holds && hasReport;
      if (endsEvent || !this.current.holds) [passed, this.held] = [passed + (this.dropsLineFeed ? '' : this.held), ''];
      if (endsEvent) this.current = this.begin();
    }
    return passed;
  }
}
