import type { Command } from 'commander';
import { addScanCommand } from '@/lib/doors/cli/scan/scan-command';
import { addAccessCommands } from './access-commands';
import { addBackupsCommands } from './backup-commands';
import { addChangeCommands } from './change-commands';
import { addCheckCommand } from './check-command';
import { addChecklistCommands } from './checklist-commands';
import { addClientCommands } from './client-commands';
import { addGrantCommands } from './grant-commands';
import { addGroupCommands } from './group-commands';
import { addImportFolderCommand } from './import-folder';
import { addInitCommand } from './init-command';
import { addKeyCommands } from './key-commands';
import { addKeyringCommands } from './keyring-commands';
import { addLendCommand, addWhoamiCommand } from './lend-commands';
import { addLoginCommand, addLogoutCommand } from './login-commands';
import { addOverrideCommands } from './override-commands';
import { addProposalCommands } from './proposal-commands';
import { addRequestCommands } from './request-commands';
import { addRunCommand } from './run/run-command';
import { addSecretCommands } from './secret-commands';
import { addReplacementCommands } from './replacement-commands';
import { addSourceCommands } from './source-commands';
import { addSyncCommands } from './sync-commands';
import { addTrustCommands } from './trust-commands';
import { addUpstreamCommands } from './upstream-commands';
import { addUserCommands } from './user-commands';
import { addWebhookCommands } from './webhook-commands';

const REMOTE_COMMANDS = [
  addLoginCommand,
  addLogoutCommand,
  addWhoamiCommand,
  addInitCommand,
  addImportFolderCommand,
  addRunCommand,
  addCheckCommand,
  addLendCommand,
  addScanCommand,
  addClientCommands,
  addSecretCommands,
  addChangeCommands,
  addProposalCommands,
  addRequestCommands,
  addOverrideCommands,
  addSourceCommands,
  addSyncCommands,
  addReplacementCommands,
  addChecklistCommands,
  addKeyCommands,
  addTrustCommands,
  addUpstreamCommands,
  addUserCommands,
  addGroupCommands,
  addGrantCommands,
  addAccessCommands,
  addKeyringCommands,
  addWebhookCommands,
  addBackupsCommands,
];

export function addRemoteCommands(program: Command): void {
  for (const add of REMOTE_COMMANDS) add(program);
}
