// A project file comes with a repository, so it is someone else's text.
import fs from 'node:fs';
import path from 'node:path';
import { attempt, KeywardError } from '@/lib/base/errors';
import { readText } from '@/lib/base/files';
import { webUrl } from '@/lib/base/url';
import { LIMITS, PLAIN_NAME, SECRET_NAME } from '@/lib/pure/schemas/limits';
import { printable } from './output';

export const PROJECT_FILE = '.keyward.json';
const LARGEST = 64 * 1024;

export interface Project {
  file: string;
  url?: string;
  client?: string;
  keep?: string[];
  /** Names, or the full path of an example file. */
  require?: string[] | string;
  /** A number is the hours for which the copy lasts. */
  fallback?: boolean | number;
  redact?: boolean;
}

const isNames = (value: unknown): boolean =>
  Array.isArray(value) && value.every((name) => typeof name === 'string' && SECRET_NAME.test(name));

/** Each field, with its test and what the test asks for. */
const FIELDS: Record<keyof Omit<Project, 'file'>, [fits: (value: unknown) => unknown, rule: string]> = {
  url: [serverAddress, 'an http:// or https:// address without a user'],
  client: [(value) => typeof value === 'string' && PLAIN_NAME.test(value), 'a client’s name'],
  keep: [isNames, 'a list of names'],
  require: [
    (value) =>
      isNames(value) ||
      (typeof value === 'string' && value !== '' && printable(value) === value && !path.win32.isAbsolute(value)),
    'a list of names, or the relative path of an example file',
  ],
  fallback: [
    (value) => typeof value === 'boolean' || (typeof value === 'number' && value > 0 && value <= LIMITS.fallbackHours),
    'true, false or a number of hours up to 720',
  ],
  redact: [(value) => typeof value === 'boolean', 'true or false'],
};

/** In one spelling, and with nothing but the server's place. */
export function serverAddress(text: unknown): string | undefined {
  const url = webUrl(text);
  return url && url.origin + url.pathname.replace(/\/+$/, '');
}

/** What people write where JSON has no comments. */
const COMMENT = /^(?:[/#_$]+|[_$]?(?:comment|description|note)s?|\$schema)$/i;

/** Only a short word is repeated, since a credential could stand in the place of a name. */
function describeUnknown(names: string[]): string {
  const words = names.filter((name) => /^[A-Za-z _.$-]{1,20}$/.test(name)).slice(0, 5);
  if (words.length === 0) return 'an unknown field';
  return `the unknown field${words.length > 1 ? 's' : ''} ${words.map((word) => `"${word}"`).join(', ')}`;
}

/** No message quotes a value: it may be a link to a file of the user's own. */
function readProject(file: string, stats: fs.Stats): Project {
  const bad = (why: string): KeywardError =>
    new KeywardError('invalid_input', `${file} ${why}. Mend it, or delete it and run "keyward init".`);
  if (!stats.isFile() || stats.size > LARGEST) throw bad('is not a small, plain file');
  const text = readText(file);
  let fields: unknown;
  try {
    fields = JSON.parse(text);
  } catch {
    throw bad(
      /^<{7}/m.test(text)
        ? 'has the marks of a merge conflict'
        : 'is not valid JSON, which has no comments and no trailing commas',
    );
  }
  if (typeof fields !== 'object' || fields === null || Array.isArray(fields)) throw bad('is not a JSON object');
  const unknown = Object.keys(fields).filter((name) => !Object.hasOwn(FIELDS, name) && !COMMENT.test(name));
  if (unknown.length > 0)
    throw bad(`has ${describeUnknown(unknown)}. Its fields are ${Object.keys(FIELDS).join(', ')}`);
  for (const [name, [fits, rule]] of Object.entries(FIELDS))
    if (name in fields && !fits((fields as Record<string, unknown>)[name]))
      throw bad(`has a ${name} that is not ${rule}`);
  const { url, client, keep, require: required, fallback, redact } = fields as Project;
  const example = typeof required === 'string' && path.resolve(path.dirname(file), required.replaceAll('\\', '/'));
  return { file, url: serverAddress(url), client, keep, require: example || required, fallback, redact };
}

/** The nearest, from this folder up. A service may start in one that it cannot read, or that is gone. */
export function findProject(folder = attempt(() => process.cwd())): Project | undefined {
  if (folder === undefined) return undefined;
  const file = path.join(folder, PROJECT_FILE);
  const stats = attempt(() => fs.statSync(file, { throwIfNoEntry: false }));
  if (stats) return readProject(file, stats);
  return path.dirname(folder) === folder ? undefined : findProject(path.dirname(folder));
}

/** For a command that was given no client. `usage` is how it is written with one. */
export function projectClient(project: Project | undefined, usage: string): string {
  if (project?.client) return project.client;
  const why = project
    ? `${project.file} names no client.`
    : `The client can be left out below a ${PROJECT_FILE}, which "keyward init" writes.`;
  throw new KeywardError('usage', `Write "keyward ${usage}". ${why}`);
}
