import { once } from 'node:events';
import { Option, type Command } from 'commander';
import { group, remoteCommand, type Help } from './command';
import { writeOut } from './output';
import { Remote, type RemoteFlags } from './remote';

const FILTERS = ['actor', 'action', 'target', 'outcome', 'from', 'to'] as const;

export const AUDIT_EXPORT: Help = {
  usage: 'export',
  does: 'print events, oldest first, archived ones too',
  example: 'audit export --action secret.read --from 2031-01-01',
  silent: true,
};

export function withAuditFilters(command: Command): Command {
  for (const filter of FILTERS) command.option(`--${filter} <${filter}>`, `filter as GET /audit does with ?${filter}=`);
  return command.addOption(new Option('--format <format>').choices(['jsonl', 'csv']).default('jsonl'));
}

export async function writePiece(piece: Uint8Array): Promise<void> {
  if (!writeOut(piece)) await once(process.stdout, 'drain');
}

export async function exportRemotely(options: RemoteFlags & Partial<Record<string, unknown>>): Promise<void> {
  const query = Object.fromEntries([...FILTERS, 'format'].map((name) => [name, options[name] as string | undefined]));
  // A filter can leave the server with nothing to send for a long way through the log.
  const sending = { seconds: 3600, sink: writePiece };
  await Remote.from(options).call('GET', ['audit', 'export'], { query: { ...query, archived: true }, ...sending });
}

export function addRemoteAuditCommands(program: Command): void {
  const audit = group(program, 'audit', 'read the audit log', 'audit export');
  withAuditFilters(remoteCommand(audit, AUDIT_EXPORT)).action(exportRemotely);
}
