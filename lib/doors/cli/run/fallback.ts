import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { KeywardError } from '@/lib/base/errors';
import { fileError, makePrivateFolder, readBytes, replaceFile } from '@/lib/base/files';
import { plural } from '@/lib/base/text';
import { HOUR, MINUTE, SECOND } from '@/lib/base/time';
import { maskSecrets } from '@/lib/doors/cli/mask-secrets';
import { looksLikeCopy, openCopyPlaintext, sealCopy } from '@/lib/pure/crypto/fallback-copy';
import { tell, warn } from '../output';
import { type Fetch, type Fetched, fetchPatiently, isDenial, isOutage } from './fetch-secrets';

/** A dead network sends no error, and with a copy at hand a start should not wait two minutes for one. */
const SECONDS_WITH_A_COPY = 15;
/** For a person at a laptop. A server has time to wait for the newest values. */
const MOMENT = 1.5 * SECOND;

interface Copy extends Omit<Fetched, 'key'> {
  savedAt: number;
}

function describeAge(milliseconds: number): string {
  const minutes = Math.floor(milliseconds / MINUTE);
  if (minutes < 1) return 'under a minute';
  return minutes < 120 ? plural(minutes, 'minute') : plural(Math.floor(minutes / 60), 'hour');
}

/** The encrypted copy of a client's secrets that `run` keeps. */
export class Fallback {
  private savedAt = 0;
  private warned = false;

  constructor(
    private readonly file: string,
    private readonly terms: { hours: number; isCached: boolean },
    private readonly owner: { key: string; client: string },
  ) {
    // It gets replaced and deleted, so a slip such as `--fallback .env` must end here.
    if (
      !terms.isCached &&
      fs.existsSync(file) &&
      !(fs.statSync(file).isFile() && looksLikeCopy(readBytes(file).toString()))
    )
      throw new KeywardError('usage', `${file} exists and is no fallback copy. Name another file.`);
  }

  /** Trouble with the copy is no reason to keep a program from starting. It is told once. */
  private change(verb: string, work: () => void): void {
    try {
      work();
      this.warned = false;
    } catch (error) {
      if (!this.warned) warn(fileError(verb, this.file, (error as Error).cause ?? error).message);
      this.warned = true;
    }
  }

  private save({ key = this.owner.key, ...fetched }: Fetched): void {
    const copy: Copy = { savedAt: (this.savedAt = Date.now()), ...fetched };
    this.change('write', () => {
      makePrivateFolder(path.dirname(this.file));
      replaceFile(this.file, sealCopy(key, this.owner.client, JSON.stringify(copy)));
    });
  }

  private remove(): void {
    // If the key is let in again, the next answer brings the copy back.
    this.savedAt = 0;
    this.change('delete', () => fs.rmSync(this.file, { force: true }));
  }

  /** The copy, or why it cannot be used. */
  private open(): Copy | string {
    if (!fs.existsSync(this.file)) return 'does not exist';
    const text = openCopyPlaintext(this.owner.key, this.owner.client, readBytes(this.file).toString());
    if (text === undefined) return 'is damaged, or was made with another key or for another client';
    const copy = JSON.parse(text) as Copy;
    const age = Date.now() - copy.savedAt;
    if (age < -5 * MINUTE) return 'is dated in the future. Check this machine’s clock';
    const { hours } = this.terms;
    return age < hours * HOUR ? copy : `is ${describeAge(age)} old, and lasts ${plural(hours, 'hour')}`;
  }

  /** The same fetch, which also keeps the copy up to date. Its age counts from when the server last confirmed it. */
  keeping(fetch: Fetch): Fetch {
    return async (call) => {
      try {
        const fetched = await fetch(call);
        if (fetched.fleeting) this.remove();
        else if (fetched !== call?.has || Date.now() - this.savedAt > (this.terms.hours * HOUR) / 100)
          this.save(fetched);
        return fetched;
      } catch (error) {
        if (isDenial(error)) this.remove();
        throw error;
      }
    };
  }

  /** Starts from the copy. `why` is the trouble with the server. */
  async use(why?: string): Promise<Fetched> {
    const copy = this.open();
    const [reason, name] = [why ? `${why}\n` : '', this.terms.isCached ? 'offline copy' : `fallback copy ${this.file}`];
    if (typeof copy === 'string') {
      const advice = this.terms.isCached ? ' A run that reaches the server makes a new one.' : '';
      throw new KeywardError('unavailable', `${reason}The ${name} ${copy}.${advice}`);
    }
    warn(`${reason}Using the ${name}, which is ${describeAge(Date.now() - copy.savedAt)} old.`);
    await maskSecrets(copy.secrets, copy.settings);
    return copy;
  }

  /** The fetch goes on, so that on a slow line the copy is renewed or deleted all the same. */
  private async useMeanwhile(fetching: Promise<Fetched>): Promise<Fetched> {
    const copy = await this.use('The server has not answered within a moment.');
    fetching.then(
      ({ secrets }) =>
        isDeepStrictEqual(secrets, copy.secrets) ||
        tell('keyward: The server has answered, and has newer values than the copy had.'),
      (error: unknown) => isDenial(error) && tell(`keyward: ${(error as Error).message} The offline copy is deleted.`),
    );
    return copy;
  }

  /** For the program's start. */
  async fetchOrOpen(fetch: Fetch): Promise<Fetched> {
    const hasCopy = typeof this.open() !== 'string';
    const fetching = fetchPatiently(fetch, hasCopy ? SECONDS_WITH_A_COPY : undefined);
    const impatience = hasCopy && this.terms.isCached ? [sleep(MOMENT, undefined, { ref: false })] : [];
    const fetched = await Promise.race([fetching, ...impatience]).catch((error: unknown) => {
      if (!isOutage(error)) throw error;
      return this.use(error.message);
    });
    return fetched ?? this.useMeanwhile(fetching);
  }
}
