// A command that works on the data directory where there is one, and elsewhere calls the server.
import fs from 'node:fs';
import type { Command } from 'commander';
import { defaultDataDir, placesIn } from '@/lib/operations/custody/places';
import { withRemoteFlags, type Help } from '../command';
import { tell } from '../output';
import type { RemoteFlags } from '../remote';
import { savedLogins } from '../saved-logins';
import { operatorCommand, type OperatorFlags } from './operator-command';

export type EitherFlags = OperatorFlags & RemoteFlags;

export const eitherCommand = (parent: Command, help: Help): Command => withRemoteFlags(operatorCommand(parent, help));

/** A flag decides. Without one, data on this machine comes before a login. */
export function isForServer(command: Command): boolean {
  const isTyped = (name: string): boolean => command.getOptionValueSource(name) === 'cli';
  if (['url', 'keyFile', 'trust'].some(isTyped)) return true;
  if (['dataDir', 'config'].some(isTyped)) return false;
  const { dataDir, config, url, keyFile } = command.opts<EitherFlags>();
  const places = placesIn(dataDir || defaultDataDir(false));
  const hasLogin = Boolean(keyFile ?? savedLogins()[0]);
  const hasData = [places.database, config ?? `${places.dataDir}/keyward.json`].some((file) => fs.existsSync(file));
  if (hasData && (hasLogin || url)) tell(`Using the data in ${places.dataDir}. To ask a server instead, add --url.`);
  return !hasData && (hasLogin || url !== undefined || !dataDir);
}
