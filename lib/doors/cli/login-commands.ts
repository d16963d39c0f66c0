import type { Command } from 'commander';
import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { readText } from '@/lib/base/files';
import { plural } from '@/lib/base/text';
import { logInByBrowser } from './browser-login';
import { checkUrl, chooseServer, DEFAULT_URL, requireVouchedFor, type Server } from './choose-server';
import { group, remoteCommand } from './command';
import { Refusal } from './http';
import { print, tell } from './output';
import { checkKey, Remote, type RemoteFlags } from './remote';
import { removeCachedCopies } from './run/cached-copies';
import { loginFile, readableLogins, saveLogins, type Login } from './saved-logins';
import { readHiddenLine } from './terminal';
import { keysOfTrust } from './trust-login';

type LoginFlags = RemoteFlags & { browser?: boolean; protected?: boolean };

async function checkPastedKey(url: string, keyFile: string | undefined): Promise<Login> {
  const key = keyFile ? checkKey(readText(keyFile), keyFile) : checkKey(await readHiddenLine('API key: '), 'The input');
  await Remote.as({ url, key })
    .call('GET', ['verify'])
    .catch((error: unknown) => {
      // A key that is limited to some models, or to secrets, is a good key all the same.
      if (!isKeywardError(error, 'model_required') && !isKeywardError(error, 'forbidden')) throw error;
    });
  return { url, key };
}

async function obtain(server: Server, options: LoginFlags): Promise<Login & { email?: string }> {
  if (options.browser) return { url: server.url, ...(await logInByBrowser(server, options.protected)), by: 'browser' };
  if (options.protected) throw new KeywardError('usage', '--protected goes with --browser.');
  const url = requireVouchedFor(server);
  if (options.trust) return { url, key: await keysOfTrust(url, options)(), by: 'trust' };
  return checkPastedKey(url, options.keyFile);
}

/** Returns whether the key is of no more use. */
function endOnServer(login: Login): Promise<boolean> {
  return Remote.as(login)
    .call('POST', ['logout'], { seconds: 10 })
    .then(
      () => true,
      (error: unknown) => error instanceof Refusal && error.answer.status === 401,
    );
}

export function addLoginCommand(program: Command): void {
  remoteCommand(program, {
    usage: 'login',
    does: 'sign in, or check a pasted API key, and save the key for the remote commands',
    example: 'login --browser --url https://keyward.example.com',
  })
    .option('--browser', 'sign in as yourself in a browser, on this machine or another')
    .option('--protected', 'with --browser: read protected clients too, for an hour')
    .action(async (options: LoginFlags) => {
      const known = readableLogins();
      // A pasted key may be another server's, so it never goes to the last login's by itself.
      const usual = (options.browser && known[0]?.url) || DEFAULT_URL;
      const { email, ...login } = await obtain(chooseServer(options.url, known, usual), options);
      const { url } = login;
      const file = loginFile();
      const logins = readableLogins();
      saveLogins([login, ...logins.filter((other) => other.url !== url)]);
      const replaced = logins.find((other) => other.url === url);
      if (replaced?.by && replaced.key !== login.key) await endOnServer(replaced);
      print(
        options,
        { url, file, email },
        `Logged in to ${url}${email ? ` as ${email}` : ''}. The key is saved in ${file}.`,
        options.protected && 'For an hour it reads protected clients too.',
      );
    });
}

export function addLogoutCommand(program: Command): void {
  group(program, 'logout', 'forget the saved keys and offline copies, and end the keys that are personal', 'logout')
    .option('--url <url>', 'only that of this server')
    .action(async (options: { url?: string }) => {
      const only = options.url && checkUrl(options.url);
      const logins = readableLogins();
      const leaving = logins.filter(({ url }) => !only || url === only);
      saveLogins(logins.filter((login) => !leaving.includes(login)));
      for (const login of leaving) {
        if (login.by && (await endOnServer(login))) tell(`Logged out of ${login.url}. The key is ended.`);
        else
          tell(
            `The key for ${login.url} is forgotten. It stays valid until it is ${login.by ? 'ended or expires' : 'revoked'}.`,
          );
      }
      if (leaving.length === 0) tell('No key was saved.');
      const copies = removeCachedCopies(only);
      if (copies > 0) tell(`Removed ${plural(copies, 'offline copy', 'offline copies')}.`);
    });
}
