import os from 'node:os';
import path from 'node:path';

export const DOCKER_SECRETS = '/run/secrets';

export function defaultDataDir(dev: boolean, env = process.env, platform = process.platform): string {
  const name = dev ? 'keyward-dev' : 'keyward';
  if (platform === 'win32') return path.join(env.APPDATA ?? path.join(os.homedir(), 'AppData', 'Roaming'), name);
  if (platform === 'darwin') return path.join(os.homedir(), 'Library', 'Application Support', name);
  // The XDG specification says to ignore a relative path.
  return path.join(
    env.XDG_DATA_HOME && path.isAbsolute(env.XDG_DATA_HOME)
      ? env.XDG_DATA_HOME
      : path.join(os.homedir(), '.local', 'share'),
    name,
  );
}

export function defaultSshKey(): string {
  return path.join(os.homedir(), '.ssh', 'keyward_ed25519.key');
}

/** The files of a data directory. One that ends in `.next` belongs to a change that has not been completed. */
export interface Places {
  dataDir: string;
  database: string;
  masterKey: string;
  databaseKey: string;
  adminKey: string;
  nextMasterKey: string;
  nextDatabaseKey: string;
  nextConfig: string;
  nextFiles: string;
  restoreNote: string;
}

export function placesIn(folder: string): Places {
  const dataDir = path.resolve(folder);
  const at = (name: string): string => path.join(dataDir, name);
  return {
    dataDir,
    database: at('keyward.db'),
    masterKey: at('.enckey'),
    databaseKey: at('.dbkey'),
    adminKey: at('admin.key.txt'),
    nextMasterKey: at('.enckey.next'),
    nextDatabaseKey: at('.dbkey.next'),
    nextConfig: at('keyward.json.next'),
    nextFiles: at('files.next'),
    restoreNote: at('restore.next'),
  };
}
