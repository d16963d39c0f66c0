import type { Command } from 'commander';
import { KeywardError } from '@/lib/base/errors';
import type { Custody } from '@/lib/operations/custody/custody';
import { readPassphraseFile } from '@/lib/operations/custody/passphrase';
import { isSecretField } from '@/lib/store/config/config';
import { isFieldName, unknownField } from '@/lib/store/config/config-file';
import { fieldsWith } from '@/lib/store/config/resolve-config';
import { group } from '../command';
import { print, table, warn } from '../output';
import { askHidden, readHiddenLine } from '../terminal';
import { custodyOf, operatorCommand, type OperatorFlags } from './operator-command';

interface OnboardFlags extends OperatorFlags {
  enc?: boolean;
  newPassphraseFile?: string;
  newSshKey?: string;
}

async function newPassphrase(
  custody: Custody,
  { newPassphraseFile, passphraseFile }: OnboardFlags,
  changing: boolean,
): Promise<string> {
  // The first time there is only one passphrase, so the usual origins can give it.
  const file = newPassphraseFile ?? (changing ? undefined : passphraseFile);
  if (file) return readPassphraseFile(file);
  if (!changing && custody.environment.KEYWARD_KEY_PASSPHRASE) return custody.environment.KEYWARD_KEY_PASSPHRASE;
  if (!askHidden)
    throw new KeywardError(
      'passphrase_required',
      `A passphrase is needed. Run this on a terminal, or give ${changing ? '--new-passphrase-file' : '--passphrase-file'}.`,
    );
  const passphrase = await askHidden('New passphrase: ');
  if (passphrase !== (await askHidden('Repeat the new passphrase: ')))
    throw new KeywardError('invalid_input', 'The two passphrases do not match. Nothing was changed.');
  return passphrase;
}

async function onboard(options: OnboardFlags): Promise<void> {
  const { protectWithPassphrase, writeFirstConfig } = await import('@/lib/operations/custody/onboard');
  const custody = await custodyOf(options, true);
  const created = writeFirstConfig(custody);
  const protection = options.enc
    ? await protectWithPassphrase(custody, (changing) => newPassphrase(custody, options, changing), options.newSshKey)
    : undefined;
  const configFile = custody.configFile.path;
  print(
    options,
    { configFile, created, ...protection },
    created ? `Wrote ${configFile}.` : `${configFile} is there already.`,
    ...(protection?.files.map((file) => `Protected ${file}.`) ?? []),
    ...(protection?.untouched.map(
      (origin) => `Left the key from ${origin} as it is: it is not in the data directory.`,
    ) ?? []),
    protection &&
      `Keep ${protection.sshKey ? `${protection.sshKey} and ` : ''}the passphrase safe, apart from the data. Without ${protection.sshKey ? 'both' : 'it'} the data is gone.`,
  );
}

async function set(field: string, argument: string | undefined, options: OperatorFlags): Promise<void> {
  if (!isFieldName(field)) throw new KeywardError('usage', unknownField(field));
  if (argument !== undefined && isSecretField(field))
    throw new KeywardError(
      'usage',
      `${field} is secret, and other processes can see an argument. Give it on standard input, or at the prompt.`,
    );
  const custody = await custodyOf(options, true);
  const text = argument ?? (await readHiddenLine(`${field}: `));
  await (await import('@/lib/operations/custody/edit-config')).setField(custody, field, text);
  print(
    options,
    { field, configFile: custody.configFile.path },
    `${text ? 'Set' : 'Removed'} ${field} in ${custody.configFile.path}.`,
  );
}

async function check(options: OperatorFlags): Promise<void> {
  const [{ loadConfig }, { findKey }, { checkDatabaseUrl }] = await Promise.all([
    import('@/lib/operations/custody/open-installation'),
    import('@/lib/operations/custody/find-key'),
    import('@/lib/operations/custody/edit-config'),
  ]);
  const custody = await custodyOf(options);
  const file = custody.configFile;
  const masterKey = fieldsWith(file, 'envelope').length > 0 ? await findKey(custody, 'master') : undefined;
  checkDatabaseUrl(custody, (await loadConfig(custody, masterKey)).databaseUrl);
  const plainFields = fieldsWith(file, 'plain text');
  if (plainFields.length > 0)
    warn(`${plainFields.join(', ')} in plain text. Run "keyward config encrypt" before you commit the file.`);
  print(
    options,
    { ok: true, configFile: file.path, plainFields },
    file.text ? `${file.path} is valid.` : `${file.path} is missing or empty, so the defaults apply.`,
  );
}

export function addConfigCommands(program: Command): void {
  operatorCommand(program, { usage: 'onboard', does: 'write a config file', example: 'onboard --enc' })
    .option('--enc', 'protect the key files with a passphrase and an SSH key, or change that passphrase')
    .option('--new-passphrase-file <file>', 'read the new passphrase from this file')
    .option('--new-ssh-key <file>', 'change to this SSH key, which is generated unless it exists')
    .action(onboard);

  const config = group(program, 'config', 'read and prepare the config file', 'config check');
  operatorCommand(config, {
    usage: 'show',
    does: 'print the fields that are set, with secrets masked',
    example: 'config show',
  }).action(async (options: OperatorFlags) => {
    const { configFile } = await custodyOf(options);
    const fields = (await import('@/lib/operations/custody/edit-config')).maskedFields(configFile);
    print(
      options,
      fields,
      `# ${configFile.path}`,
      table(
        ['FIELD', 'VALUE'],
        Object.entries(fields).map(([name, value]) => [name, String(value)]),
      ),
    );
  });
  operatorCommand(config, {
    usage: 'check',
    does: 'check every field, and that each encrypted one opens',
    example: 'config check',
  }).action(check);
  operatorCommand(config, {
    usage: 'set <field> [value]',
    does: 'set a field; a secret one is read from standard input or a prompt, and encrypted',
    example: 'config set database.url < url.txt',
  }).action(set);
  operatorCommand(config, {
    usage: 'encrypt',
    does: 'encrypt every plain secret field under the master key',
    example: 'config encrypt',
  }).action(async (options: OperatorFlags) => {
    const encrypted = await (
      await import('@/lib/operations/custody/edit-config')
    ).encryptFields(await custodyOf(options));
    print(
      options,
      { encrypted },
      encrypted.length > 0 ? `Encrypted ${encrypted.join(', ')}.` : 'No secret field is in plain text.',
    );
  });
  operatorCommand(config, {
    usage: 'add-key',
    does: 'put a new data key first in encryptionKeys',
    example: 'config add-key',
  }).action(async (options: OperatorFlags) => {
    const result = await (
      await import('@/lib/operations/custody/edit-config')
    ).addConfigKey(await custodyOf(options, true));
    if (!result.keyringSeen) warn('no keyring could be reached, so the key was numbered from the config file alone.');
    print(options, result, `Added data key v${result.version}. It becomes current at the next start.`);
  });
}
