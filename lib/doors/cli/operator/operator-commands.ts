import { InvalidArgumentError, type Command } from 'commander';
import type { OperatorOptions } from '@/lib/operations/custody/custody';
import { FIELDS } from '@/lib/store/config/config';
import { wholeNumber } from '../command';
import { addAdminCommands } from './admin-commands';
import { addAuditCommands } from './audit-commands';
import { addConfigCommands } from './config-commands';
import { addOfflineCommands } from './offline-commands';
import { operatorCommand } from './operator-command';
import { addRestoreCommands } from './restore-commands';

export interface StartOptions extends OperatorOptions {
  port?: number;
  host?: string;
  publicUrl?: string;
  trustProxy?: boolean;
}

function checkPublicUrl(text: string): string {
  const { error } = FIELDS.publicUrl.safeParse(text);
  if (error) throw new InvalidArgumentError(`It ${error.issues[0]?.message}.`);
  return new URL(text).origin;
}

export function addOperatorCommands(program: Command, start: (options: StartOptions) => Promise<void>): void {
  operatorCommand(program, {
    usage: 'start',
    does: 'serve the dashboard and the API',
    example: 'start --port 8750',
    silent: true,
  })
    .option('--port <port>', 'the port to listen on (default: 8750)', (text) => wholeNumber(text, 65_535))
    .option('--host <host>', 'the address to listen on (default: 127.0.0.1)')
    .option('--public-url <url>', 'the address in the browser, in place of publicUrl', checkPublicUrl)
    .option('--trust-proxy', 'believe the forwarded headers of one proxy, as trustProxy does')
    .option('--dev', 'for trying things out: a public master key and a plain database')
    .action(start);
  for (const add of [addAdminCommands, addOfflineCommands, addConfigCommands, addRestoreCommands, addAuditCommands])
    add(program);
}
