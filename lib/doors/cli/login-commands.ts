import fs from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import { isKeywardError } from '@/lib/base/errors';
import { makePrivateFolder, readText, replaceFile } from '@/lib/base/files';
import { group, remoteCommand } from './command';
import { print, tell } from './output';
import { checkKey, checkUrl, DEFAULT_URL, loginFile, Remote, type RemoteFlags } from './remote';
import { readHiddenLine } from './terminal';

export function addLoginCommands(program: Command): void {
  remoteCommand(program, {
    usage: 'login',
    does: 'check an API key and save it, with the server’s address, for the remote commands',
    example: 'login --url https://keyward.example.com',
  }).action(async (options: RemoteFlags) => {
    const url = checkUrl(options.url || DEFAULT_URL);
    const key = options.keyFile
      ? checkKey(readText(options.keyFile), options.keyFile)
      : checkKey(await readHiddenLine('API key: '), 'The input');
    await new Remote({ url, key }).call('GET', ['verify']).catch((error: unknown) => {
      // A key that is limited to some models is a good key all the same.
      if (!isKeywardError(error, 'model_required')) throw error;
    });
    const file = loginFile();
    makePrivateFolder(path.dirname(file));
    replaceFile(file, JSON.stringify({ url, key }));
    print(options, { url, file }, `Logged in to ${url}. The key is saved in ${file}.`);
  });

  group(program, 'logout', 'forget the saved API key', 'logout').action(() => {
    fs.rmSync(loginFile(), { force: true });
    tell('The saved key is forgotten. It stays valid until it is revoked.');
  });
}
