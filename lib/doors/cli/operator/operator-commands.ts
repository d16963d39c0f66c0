import type { Command } from 'commander';
import type { OperatorOptions } from '@/lib/operations/custody/custody';
import { wholeNumber } from '../command';
import { addAdminCommands } from './admin-commands';
import { addAuditCommands } from './audit-commands';
import { addBackupCommands } from './backup-commands';
import { addConfigCommands } from './config-commands';
import { addOfflineCommands } from './offline-commands';
import { operatorCommand } from './operator-command';

export interface StartOptions extends OperatorOptions {
  port?: number;
  host?: string;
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
    .option('--dev', 'for trying things out: a public master key and a plain database')
    .action(start);
  for (const add of [addAdminCommands, addOfflineCommands, addConfigCommands, addBackupCommands, addAuditCommands])
    add(program);
}
