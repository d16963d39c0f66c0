import type { Command } from 'commander';
import { plural } from '@/lib/base/text';
import { auditExport } from '@/lib/pure/schemas/audit';
import { parse } from '@/lib/pure/schemas/common';
import { OPERATOR } from '@/lib/store/rights/caller';
import { AUDIT_EXPORT, exportRemotely, withAuditFilters, writePiece } from '../audit-export';
import { group } from '../command';
import { print } from '../output';
import { progressBar } from '../terminal';
import { eitherCommand, isForServer } from './either-command';
import { operatorCommand, withStore, type OperatorFlags } from './operator-command';

export function addAuditCommands(program: Command): void {
  const audit = group(program, 'audit', 'check and read the audit log, archives included', 'audit verify');

  operatorCommand(audit, {
    usage: 'verify',
    does: 'check the whole chain and name the first bad event',
    example: 'audit verify --checkpoint "$(cat checkpoint.txt)"',
  })
    .option('--checkpoint <line>', 'also check that the log still holds this checkpoint')
    .action(async (options: OperatorFlags & { checkpoint?: string }) => {
      const { verifyChain } = await import('@/lib/operations/audit/verify-chain');
      const report = await withStore(options, (store) =>
        verifyChain(store, OPERATOR, { checkpoint: options.checkpoint, onProgress: progressBar('Verifying') }),
      );
      print(
        options,
        report,
        report.ok
          ? `The audit chain is intact: ${plural(report.events, 'event')} verified.`
          : `The audit chain is broken. ${report.problem}`,
      );
      if (!report.ok) process.exitCode = 1;
    });

  operatorCommand(audit, {
    usage: 'checkpoint',
    does: 'print the chain’s head, to keep somewhere else',
    example: 'audit checkpoint > checkpoint.txt',
  }).action(async (options: OperatorFlags) => {
    const { makeCheckpoint } = await import('@/lib/operations/audit/verify-chain');
    const checkpoint = await withStore(options, (store) => makeCheckpoint(store, OPERATOR));
    print(options, { checkpoint }, checkpoint);
  });

  withAuditFilters(eitherCommand(audit, AUDIT_EXPORT)).action(async (options: OperatorFlags, command: Command) => {
    if (isForServer(command)) return exportRemotely({ ...options });
    const { exportEvents } = await import('@/lib/operations/audit/export-events');
    const input = { ...parse(auditExport, options), archived: true };
    await withStore(options, async (store) => {
      for await (const piece of (await exportEvents(store, OPERATOR, input)).content) await writePiece(piece);
    });
  });
}
