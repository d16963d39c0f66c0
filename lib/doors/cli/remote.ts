import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { KeywardError } from '@/lib/base/errors';
import { readText } from '@/lib/base/files';
import { isApiKey } from '@/lib/pure/crypto/api-key';
import type { Page } from '@/lib/pure/schemas/common';
import { version } from '@/package.json';
import { send, type Answer } from './http';
import type { Printing } from './output';

export interface RemoteFlags extends Printing {
  url?: string;
  keyFile?: string;
}

export interface Login {
  url: string;
  key: string;
}

interface Call {
  query?: Record<string, string | number | boolean | undefined>;
  body?: object | Uint8Array;
}

export const DEFAULT_URL = 'http://127.0.0.1:8750';

export function loginFile(): string {
  const base = process.platform === 'win32' ? process.env.APPDATA : process.env.XDG_CONFIG_HOME;
  return path.join(base || path.join(os.homedir(), '.config'), 'keyward', 'login.json');
}

export function checkUrl(text: string): string {
  const url = URL.parse(text);
  if (url && /^https?:$/.test(url.protocol) && !url.username) return url.origin + url.pathname.replace(/\/+$/, '');
  throw new KeywardError('usage', `--url must look like ${DEFAULT_URL}.`);
}

export function checkKey(text: string, source: string): string {
  if (isApiKey(text.trim())) return text.trim();
  throw new KeywardError('invalid_key', `${source} does not hold an API key, which is sk-cap- and 52 more characters.`);
}

function savedLogin(): Login | undefined {
  try {
    return fs.existsSync(loginFile()) ? (JSON.parse(readText(loginFile())) as Login) : undefined;
  } catch {
    throw new KeywardError('refused', `${loginFile()} cannot be read. Run "keyward login" again.`);
  }
}

export class Remote {
  constructor(private readonly login: Login) {}

  static from({ url, keyFile }: RemoteFlags): Remote {
    const saved = url && keyFile ? undefined : savedLogin();
    const server = checkUrl(url || (saved?.url ?? DEFAULT_URL));
    if (keyFile) return new Remote({ url: server, key: checkKey(readText(keyFile), keyFile) });
    // A saved key goes only to the server for which it was saved.
    if (saved?.url === server) return new Remote(saved);
    throw new KeywardError('usage', `There is no API key for ${server}. Run "keyward login", or give --key-file.`);
  }

  /** `segments` are encoded here, so that a name cannot change the route. */
  async call(method: string, segments: string[], { query = {}, body }: Call = {}): Promise<Answer> {
    if (segments.some((segment) => /^\.*$|^sk-cap-/.test(segment)))
      throw new KeywardError('usage', 'An argument is empty, only dots, or an API key, where a name or id belongs.');
    const url = new URL(`${this.login.url}/api/v1/${segments.map(encodeURIComponent).join('/')}`);
    for (const [name, value] of Object.entries(query))
      if (value !== undefined) url.searchParams.set(name, String(value));
    const isFile = body instanceof Uint8Array;
    const headers = {
      Authorization: `Bearer ${this.login.key}`,
      'Content-Type': isFile ? 'application/octet-stream' : 'application/json',
      'User-Agent': `keyward/${version}`,
    };
    const answer = await send(url, { method, headers }, isFile ? body : body && Buffer.from(JSON.stringify(body)));
    if (answer.status >= 200 && answer.status < 300) return answer;
    const { error } = this.parse<{ error?: Pick<KeywardError, 'code' | 'message' | 'choices'> }>(answer);
    throw new KeywardError(error?.code ?? 'refused', error?.message ?? `${this.login.url} answered ${answer.status}.`, {
      choices: error?.choices,
    });
  }

  async json<Result>(method: string, segments: string[], call?: Call): Promise<Result> {
    return this.parse(await this.call(method, segments, call));
  }

  async all<Item>(segments: string[], query: Call['query'] = {}): Promise<Item[]> {
    const items: Item[] = [];
    for (let cursor: string | null | undefined; cursor !== null;) {
      const page: Page<Item> = await this.json('GET', segments, { query: { ...query, limit: 1000, cursor } });
      items.push(...page.items);
      cursor = page.nextCursor;
    }
    return items;
  }

  // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- The caller knows the route's schema.
  private parse<Result>({ status, body }: Answer): Result {
    try {
      return JSON.parse(body.toString()) as Result;
    } catch {
      throw new KeywardError(
        'unavailable',
        `${this.login.url} answered ${status}, but not as Keyward does. Check --url and any proxy in front.`,
      );
    }
  }
}
