import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ignore, oneAtATime } from '@/lib/base/async';
import { SECOND } from '@/lib/base/time';
import { tell } from '@/lib/doors/cli/output';
import type { Remote } from '@/lib/doors/cli/remote';
import type { InstanceReport, ReportAnswer } from '@/lib/pure/schemas/instances';
import { type Fetched, isDenial, isOutage } from './fetch-secrets';

/** In seconds. Each refusal of a key is an event, so after one it asks rarely. */
const PAUSE = { usual: 60, outage: 15, denial: 600, wanting: 2 };
const TIMEOUT = 5;
/** A program must get its new values even where reports cannot get through. */
const PATIENCE = 10 * SECOND;
/** In milliseconds. A program that is over by then leaves nothing to report. */
const FIRST_WORD = 10;
/** How long the end of the command waits for its last report. */
const LAST_WORD = SECOND;

type Export = Pick<Fetched, 'tag' | 'revision'>;

const bare = ({ tag }: Export): string | undefined => /[\da-f]{32}/.exec(tag ?? '')?.[0];

interface Wish {
  tag: string;
  /** With the part that stands for personal values. */
  wholeTag?: string;
  grant: () => void;
  /** Since when reports have failed while fetches work. */
  blockedSince?: number;
  halted?: boolean;
}

/** Tells the server what is running, and asks it for turns to restart. No failure here reaches the program. */
export class Reporter {
  private facts: Partial<InstanceReport> | undefined;
  private wish: Wish | undefined;
  /** How long the next program must run before the turn is over, while it has one. */
  private turnSeconds: number | undefined;
  private nextReport: NodeJS.Timeout | undefined;
  private turnEnds: NodeJS.Timeout | undefined;
  private readonly inOrder = oneAtATime();
  /** Drawn once the program runs, since loading Node's cryptography would delay its start. */
  private token: string | undefined;

  constructor(
    private readonly remote: Remote,
    private readonly client: string,
    private readonly command: string,
    private readonly watches: boolean,
  ) {}

  /** The program has been started with this export, perhaps after it has failed on another. */
  started(given: Export, failed?: Export): void {
    this.facts = { revision: given.revision, tag: bare(given), failedTag: failed && bare(failed) };
    clearTimeout(this.turnEnds);
    if (failed) this.turnSeconds = undefined;
    if (this.turnSeconds !== undefined) this.turnEnds = setTimeout(() => this.endTurn(), this.turnSeconds * SECOND);
    this.nextIn(this.token ? 0 : FIRST_WORD);
  }

  /** A newer export asks for no restart: it has the program's values, or those that have failed, or it does not fit. */
  staysOn(has: Export, failed?: Export): void {
    this.wish = undefined;
    if (!this.turnEnds) this.turnSeconds = undefined;
    this.facts = { ...this.facts, tag: bare(has), failedTag: failed && bare(failed) };
    this.report();
  }

  /** Resolves when the program may be restarted with this export, and never if a later call takes its place. */
  turnFor(wanted: Export): Promise<void> {
    return new Promise((grant) => {
      const tag = bare(wanted);
      this.wish = tag ? { tag, wholeTag: wanted.tag, grant } : undefined;
      if (tag) this.report();
      else grant();
    });
  }

  async end(): Promise<void> {
    [this.facts, this.wish] = [{ ended: true }, undefined];
    if (!this.token) return;
    await Promise.race([this.inOrder(() => this.send()), sleep(LAST_WORD)]);
  }

  private endTurn(): void {
    this.turnSeconds = undefined;
    this.report();
  }

  private nextIn(milliseconds: number, routine = false): void {
    clearTimeout(this.nextReport);
    this.nextReport = setTimeout(() => this.report(routine), milliseconds).unref();
  }

  private report(routine = false): void {
    void this.inOrder(async () => {
      if (this.facts?.ended) return;
      clearTimeout(this.nextReport);
      const facts = this.facts;
      const seconds = await this.send(routine);
      // Newer facts have their own report on its way.
      if (facts === this.facts) this.nextIn(seconds * SECOND, !this.wish);
    });
  }

  /** Returns the seconds until the next one. */
  private async send(routine = false): Promise<number> {
    const { wish, watches } = this;
    const token = (this.token ??= process.getBuiltinModule('node:crypto').randomUUID());
    const inTurn = this.turnSeconds !== undefined;
    try {
      const body = {
        token,
        host: os.hostname(),
        program: path.basename(this.command),
        watches,
        ...this.facts,
        wants: wish?.tag,
        inTurn,
      };
      const answer = await this.remote.json<ReportAnswer>('POST', ['clients', this.client, 'instances'], {
        query: { routine },
        body,
        seconds: TIMEOUT,
        // A new connection costs the server more than the report. News never risks one that has gone dead.
        keep: routine,
      });
      return wish ? this.hear(wish, answer) : PAUSE.usual;
    } catch (error) {
      if (!wish || wish.halted) return isDenial(error) ? PAUSE.denial : PAUSE.outage;
      return !isOutage(error) || (await this.isBlocked(wish)) ? this.hear(wish, {}) : PAUSE.wanting;
    }
  }

  /** In an outage it must wait, or all would restart at once. So it asks whether a fetch gets through. */
  private async isBlocked(wish: Wish): Promise<boolean> {
    // A tag with no personal part is that of the shared values.
    const query = { wait: 0, personal: wish.wholeTag?.includes('.') ? undefined : false };
    const asking = { tag: wish.wholeTag, query, seconds: TIMEOUT };
    const answer = await this.remote.call('GET', ['clients', this.client, 'export'], asking).catch(ignore);
    wish.blockedSince = answer?.status === 304 ? (wish.blockedSince ?? Date.now()) : undefined;
    return Date.now() - (wish.blockedSince ?? Infinity) >= PATIENCE;
  }

  private hear(wish: Wish, { turn = 'go', seconds = 0 }: ReportAnswer): number {
    if (wish !== this.wish) return PAUSE.usual;
    if (turn === 'go') {
      clearTimeout(this.turnEnds);
      [this.wish, this.turnSeconds, this.turnEnds] = [undefined, seconds, undefined];
      wish.grant();
      return PAUSE.usual;
    }
    if (turn === 'halted' && !wish.halted)
      tell('keyward: Another instance has failed on the new values. The program goes on with the values that it has.');
    Object.assign(wish, { blockedSince: undefined, halted: turn === 'halted' });
    // Spread out, so that a fleet does not ask in one moment.
    return Math.max(0.25, seconds * (0.5 + Math.random()));
  }
}
