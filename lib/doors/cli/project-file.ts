// A project file comes with a repository, so it is someone else's text.
import fs from 'node:fs';
import path from 'node:path';
import { attempt, KeywardError } from '@/lib/base/errors';
import { readText } from '@/lib/base/files';
import { webUrl } from '@/lib/base/url';
import { PLAIN_NAME } from '@/lib/pure/schemas/limits';

export const PROJECT_FILE = '.keyward.json';
const LARGEST = 64 * 1024;

export interface Project {
  file: string;
  url?: string;
  client?: string;
}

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
  const { url, client, ...others } = fields as Record<string, unknown>;
  const unknown = Object.keys(others).filter((name) => !COMMENT.test(name));
  if (unknown.length > 0) throw bad(`has ${describeUnknown(unknown)}. Its fields are "url" and "client"`);
  if (url !== undefined && !serverAddress(url))
    throw bad('has a url that is not an http:// or https:// address without a user');
  if (client !== undefined && (typeof client !== 'string' || !PLAIN_NAME.test(client)))
    throw bad('has a client that is not a client’s name');
  return { file, url: serverAddress(url), client };
}

/** The nearest, from this folder up. A service may start in one that it cannot read, or that is gone. */
export function findProject(folder = attempt(() => process.cwd())): Project | undefined {
  if (folder === undefined) return undefined;
  const file = path.join(folder, PROJECT_FILE);
  const stats = attempt(() => fs.statSync(file, { throwIfNoEntry: false }));
  if (stats) return readProject(file, stats);
  return path.dirname(folder) === folder ? undefined : findProject(path.dirname(folder));
}
