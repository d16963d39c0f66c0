import { InvalidArgumentError, Option, type Command } from 'commander';
import { KeywardError } from '@/lib/base/errors';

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

export function command(parent: Command, { usage, does, example, silent }: Help): Command {
  const made = group(parent, usage, does, example);
  return silent ? made : made.option('--json', 'print the result as JSON');
}

export function remoteCommand(parent: Command, help: Help): Command {
  return withRemoteFlags(command(parent, help));
}

export function withRemoteFlags(made: Command): Command {
  return made
    .addOption(
      new Option('--url <url>', 'the server (default: that of .keyward.json, or of the last login)').env('KEYWARD_URL'),
    )
    .addOption(new Option('--key-file <file>', 'read the API key from this file').env('KEYWARD_KEY_FILE'))
    .option('--trust <name>', 'log in with this job’s signed token, in place of a key')
    .option('--jwt-file <file>', 'read that token from this file (default: KEYWARD_ID_TOKEN, or ask GitHub Actions)')
    .option('--audience <text>', 'the audience of a trust’s tokens (default: the server’s address)');
}

export function wholeNumber(text: string, most = 2 ** 31 - 1): number {
  if (/^\d+$/.test(text) && Number(text) <= most) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number from 0 to ${most}.`);
}

export const commaList = (text: string): string[] => text.split(',').map((item) => item.trim());

export function requireChange(changes: object, usage: string): object {
  if (Object.values(changes).some((value) => value !== undefined)) return changes;
  throw new KeywardError('usage', `Nothing was given to change. See "keyward ${usage} --help".`);
}
