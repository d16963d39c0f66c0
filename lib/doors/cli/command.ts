import { InvalidArgumentError, Option, type Command } from 'commander';
import { plainLog } from '@/lib/base/log';
import type { Custody, OperatorOptions } from '@/lib/operations/custody/custody';
import type { OpenInstallation } from '@/lib/operations/custody/open-installation';
import type { Printing } from './output';
import { askHidden } from './terminal';

export type OperatorFlags = OperatorOptions & Printing;

export interface Help {
  /** Such as `get <client> <name>`. */
  usage: string;
  does: string;
  /** Without the leading `keyward`. */
  example: string;
  /** It prints no result of its own, so it has no `--json`. */
  silent?: true;
}

export function group(parent: Command, name: string, does: string, example: string): Command {
  return parent.command(name).description(does).addHelpText('after', `\nExample:\n  keyward ${example}`);
}

function command(parent: Command, { usage, does, example, silent }: Help): Command {
  const made = group(parent, usage, does, example);
  return silent ? made : made.option('--json', 'print the result as JSON');
}

export function operatorCommand(parent: Command, help: Help): Command {
  return command(parent, help)
    .addOption(new Option('--data-dir <folder>', 'the data directory').env('KEYWARD_DATA_DIR'))
    .addOption(
      new Option('--config <file>', 'the config file (default: keyward.json in the data directory)').env(
        'KEYWARD_CONFIG_PATH',
      ),
    )
    .addOption(
      new Option('--master-key-file <file>', 'read the master key from this file').env('KEYWARD_MASTER_KEY_FILE'),
    )
    .addOption(new Option('--db-key-file <file>', 'read the database key from this file').env('KEYWARD_DB_KEY_FILE'))
    .option('--passphrase-file <file>', 'read the passphrase from this file')
    .addOption(
      new Option('--ssh-key <file>', 'the SSH key that goes with the passphrase, or "" for none').env(
        'KEYWARD_SSH_KEY_PATH',
      ),
    )
    .option('--allow-env-secrets', 'accept keys and the passphrase from the environment');
}

export function remoteCommand(parent: Command, help: Help): Command {
  return command(parent, help)
    .addOption(new Option('--url <url>', 'the server (default: what "keyward login" saved)').env('KEYWARD_URL'))
    .addOption(new Option('--key-file <file>', 'read the API key from this file').env('KEYWARD_KEY_FILE'));
}

export function wholeNumber(text: string, most = 2 ** 31 - 1): number {
  if (/^\d+$/.test(text) && Number(text) <= most) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number from 0 to ${most}.`);
}

// Operator commands import their work when they run, so that remote commands never load a database driver.
export async function custodyOf(options: OperatorOptions, configMayBeMissing = false): Promise<Custody> {
  const { openCustody } = await import('@/lib/operations/custody/custody');
  const told = new Set<string>();
  const log = plainLog((line) => {
    if (!told.has(line)) console.error(line);
    told.add(line);
  });
  return openCustody(options, { log, ask: askHidden, configMayBeMissing });
}

/** For a command that may run beside the servers. */
export async function withStore<T>(
  options: OperatorOptions,
  work: (store: OpenInstallation['store']) => Promise<T>,
): Promise<T> {
  const { withInstallation } = await import('@/lib/operations/custody/open-installation');
  return withInstallation(await custodyOf(options), { as: 'command' }, ({ store }) => work(store));
}
