import { KeywardError } from '@/lib/base/errors';
import { shellWord } from '@/lib/base/text';
import { findProject, serverAddress } from './project-file';
import type { Login } from './saved-logins';

export const DEFAULT_URL = 'http://127.0.0.1:8750';

export interface Server {
  url: string;
  /** The project file, if that alone vouches for the address. */
  onlyFrom?: string;
}

export function checkUrl(text: string): string {
  const url = serverAddress(text);
  if (url) return url;
  throw new KeywardError('usage', `--url must look like ${DEFAULT_URL}.`);
}

/** The one that the user named, or else the project's, or else `usual`, which is where the command goes without either. */
export function chooseServer(named: string | undefined, logins: Login[], usual: string): Server {
  if (named) return { url: checkUrl(named) };
  const { url = checkUrl(usual), file } = findProject() ?? {};
  return url === usual || logins.some((login) => login.url === url) ? { url } : { url, onlyFrom: file };
}

/** Before a key or a token is sent. */
export function requireVouchedFor({ url, onlyFrom }: Server): string {
  if (!onlyFrom) return url;
  throw new KeywardError(
    'usage',
    `${onlyFrom} names ${url}, where you have not logged in, so nothing was sent. If that is your team’s server, run "keyward login --browser", or add --url ${shellWord(url)}.`,
  );
}
