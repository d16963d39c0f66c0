import fs from 'node:fs';
import { attempt, KeywardError } from '@/lib/base/errors';
import { readText } from '@/lib/base/files';
import type { Page } from '@/lib/pure/schemas/common';
import { API_KEY } from '@/lib/pure/schemas/limits';
import { version } from '@/package.json';
import { chooseServer, DEFAULT_URL, requireVouchedFor } from './choose-server';
import { readAnswer, Refusal, refusalIn, send, type Answer, type Sending } from './http';
import type { Printing } from './output';
import { savedLogins, type Login } from './saved-logins';
import { keysOfTrust, type TrustFlags } from './trust-login';

export interface RemoteFlags extends Printing, TrustFlags {
  url?: string;
  keyFile?: string;
}

export interface Call extends Pick<Sending, 'seconds' | 'signal' | 'keep' | 'sink'> {
  query?: Record<string, string | number | boolean | undefined>;
  body?: object | Uint8Array;
  /** The ETag that the caller has. The answer may then be 304. */
  tag?: string;
}

export function checkKey(text: string, origin: string): string {
  if (API_KEY.test(text.trim())) return text.trim();
  throw new KeywardError('invalid_key', `${origin} does not hold an API key, which is sk-cap- and 52 more characters.`);
}

/** A key's file may be replaced while a command runs. While it is missing or half written, the last key stands. */
function following(key: string, readAgain: () => string | undefined): () => string {
  return () => (key = attempt(readAgain) ?? key);
}

export class Remote {
  constructor(
    readonly url: string,
    /** With `anew`, a trust logs in again. */
    readonly key: (anew?: boolean) => string | Promise<string>,
    readonly by?: Login['by'],
  ) {}

  static as({ url, key, by }: Login): Remote {
    return new Remote(url, () => key, by);
  }

  static from(flags: RemoteFlags): Remote {
    const { keyFile, trust, jwtFile } = flags;
    if (jwtFile && !trust) throw new KeywardError('usage', '--jwt-file goes with --trust.');
    const logins = flags.url && (keyFile || trust) ? [] : savedLogins();
    const url = requireVouchedFor(chooseServer(flags.url, logins, logins[0]?.url ?? DEFAULT_URL));
    if (trust) return new Remote(url, keysOfTrust(url, flags), 'trust');
    if (keyFile) {
      const read = (): string => checkKey(readText(keyFile), keyFile);
      // A pipe gives its text only once.
      return new Remote(
        url,
        following(read(), () => (fs.statSync(keyFile).isFile() ? read() : undefined)),
      );
    }
    // A saved key goes only to the server for which it was saved.
    const isOurs = (login: Login): boolean => login.url === url;
    const saved = logins.find(isOurs);
    if (saved)
      return new Remote(
        url,
        following(saved.key, () => savedLogins().find(isOurs)?.key),
        saved.by,
      );
    throw new KeywardError(
      'usage',
      `There is no API key for ${url}. Run "keyward login --browser", or give --key-file.`,
    );
  }

  /** `segments` are encoded here, so that a name cannot change the route. */
  async call(method: string, segments: string[], { query = {}, body, tag, ...sending }: Call = {}): Promise<Answer> {
    if (segments.some((segment) => /^\.*$|^sk-cap-/.test(segment)))
      throw new KeywardError('usage', 'An argument is empty, only dots, or an API key, where a name or id belongs.');
    const url = new URL(`${this.url}/api/v1/${segments.map(encodeURIComponent).join('/')}`);
    for (const [name, value] of Object.entries(query))
      if (value !== undefined) url.searchParams.set(name, String(value));
    const isFile = body instanceof Uint8Array;
    const sendWith = (key: string): Promise<Answer> => {
      const headers = {
        Authorization: `Bearer ${key}`,
        'Content-Type': isFile ? 'application/octet-stream' : 'application/json',
        'User-Agent': `keyward/${version}`,
        ...(tag && { 'If-None-Match': tag }),
      };
      return send(url, { method, headers, ...sending }, isFile ? body : body && Buffer.from(JSON.stringify(body)));
    };
    const key = await this.key();
    let answer = await sendWith(key);
    const next = answer.status === 401 ? await this.key(true) : key;
    if (next !== key) answer = await sendWith(next);
    if ((answer.status >= 200 && answer.status < 300) || (tag && answer.status === 304)) return answer;
    const refusal = refusalIn(this.url, answer);
    if (this.by !== 'browser' || !/^(invalid_key|key_expired)$/.test(refusal.code)) throw refusal;
    throw new Refusal(answer, refusal.code, `Your login to ${this.url} has ended. Run "keyward login --browser".`);
  }

  async json<Result>(method: string, segments: string[], call?: Call): Promise<Result> {
    return readAnswer(this.url, await this.call(method, segments, call));
  }

  /** All the items of a list, with what else its last page says. */
  async whole<List extends Page<unknown>>(segments: string[], query: Call['query'] = {}): Promise<List> {
    const items: unknown[] = [];
    for (let cursor: string | undefined; ;) {
      const page: List = await this.json('GET', segments, { query: { ...query, limit: 1000, cursor } });
      items.push(...page.items);
      if (page.nextCursor === null) return { ...page, items };
      cursor = page.nextCursor;
    }
  }

  async all<Item>(segments: string[], query?: Call['query']): Promise<Item[]> {
    return (await this.whole<Page<Item>>(segments, query)).items;
  }
}
