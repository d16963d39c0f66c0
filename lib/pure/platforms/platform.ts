// What a platform says of itself. It opens no connection: it is given `send`.
import { z } from 'zod';

export interface Request {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** Under the base URL. */
  path: string;
  headers: Record<string, string>;
  body?: string;
}

export interface Answer {
  status: number;
  headers: Partial<Record<string, string | string[]>>;
  text: string;
}

export interface Access {
  /** With no slash at its end. */
  baseUrl: string;
  token: string;
  send: (request: Request) => Promise<Answer>;
}

/** A name that is on the platform. */
export interface Entry {
  /** Any text that changes when the value does. It is empty where the platform tells nothing. */
  stamp: string;
  /** Towards `totalBytes`, if that is known. */
  bytes?: number;
  /** Why it cannot be taken over. */
  blocked?: string;
  /** It does not count towards `count`. */
  uncounted?: boolean;
}

/** A value of null deletes. */
export type Change = [name: string, plaintext: string | null];

export interface Deployment {
  /** By the platform's own clock. */
  startedAt: number;
  live: boolean;
}

/** One target, for the time of one push. Each of these throws a `Refusal`. */
export interface Destination {
  list: () => Promise<Map<string, Entry>>;
  /** It follows a `list`, and gets at most `together` changes. */
  apply: (changes: Change[]) => Promise<void>;
  /** The newest ones. */
  deployments?: () => Promise<Deployment[]>;
}

export interface Rules {
  /** Why it cannot take a name, as the end of a sentence that starts with the platform's name. */
  refuses: (name: string) => string | false;
  /** It stores every name in capitals. */
  capitals?: true;
  valueBytes: number;
  count: number;
  totalBytes?: number;
  /** What one secret takes of `totalBytes`. By default its name and its value. */
  sizeOf?: (name: string, plaintext: string) => number;
  /** How many changes go into one request. */
  together: number;
}

export interface Platform<Target = Record<string, string | undefined>> {
  name: string;
  /** What it holds, such as "Actions secrets". */
  holds: string;
  /** Each field is a `targetField`. */
  target: z.ZodObject & z.ZodType<Target>;
  /** The least rights that the token needs. */
  rights: string;
  /** What its token must look like, if it has parts. */
  tokenShape?: [pattern: RegExp, rule: string];
  /** When programs get a value that was pushed. */
  effect: string;
  /** Whether values take effect only with a deployment, which its `Destination` must then list. */
  deploys?(target: Target): boolean;
  rules: Rules;
  baseUrl(target: Target): string;
  /** For people. Two targets with the same text are the same. */
  describe(target: Target): string;
  connect(target: Target, access: Access): Destination;
}

/** The pattern must keep it from being `.` or `..` in a path. */
export function targetField(title: string, example: string, pattern: RegExp): z.ZodString {
  const rule = `The ${title.toLowerCase()} must look like ${example}.`;
  return z.string(rule).trim().max(512, rule).regex(pattern, rule).meta({ title, example });
}

export const refusesOddNames = (name: string): string | false =>
  !/^[A-Za-z_]\w*$/.test(name) && 'takes only names of letters, digits and _ that start with no digit';
