import { MINUTE, SECOND } from '@/lib/base/time';
import type { ActionEntry } from '@/lib/store/kind';
import { fileOldTallies } from '@/lib/store/log/file-tallies';
import { readLog } from '@/lib/store/log/read-log';
import type { Kind } from '@/lib/store/store';
import { archiveOldEvents } from './archive-events';
import { aboutRefusals } from './refusal-concerns';

const actions = {
  'audit.archive': ['archived old events', 'archive old events'],
  'audit.clock': ['found that the clock had jumped back', 'record a jump of the clock'],
  'audit.export': ['exported the audit log', 'export the audit log', 'auditor'],
  'audit.review': ['marked the log as reviewed', 'mark the log as reviewed', 'auditor'],
  'audit.view': ['viewed the audit log', 'view the audit log', 'manage', 'auditor'],
} satisfies Record<string, ActionEntry>;

export const auditKind: Kind<
  'auditEvent' | 'auditInbox' | 'auditRepeat' | 'auditTally' | 'auditArchive',
  typeof actions
> = {
  actions,
  tables: {
    auditEvent: {},
    auditInbox: {},
    auditRepeat: {},
    auditTally: {},
    auditArchive: { describe: (_orm, id) => Promise.resolve({ label: `Row ${id} of audit_archives`, link: '/audit' }) },
  },
  targets: {},
  concerns: [aboutRefusals],
  jobs: () => [
    { name: 'audit inbox', every: 5 * SECOND, run: readLog },
    { name: 'refusal counts', every: MINUTE, run: ({ refusals }) => refusals.flush() },
    { name: 'audit tallies', every: MINUTE, run: fileOldTallies },
    { name: 'audit archive', every: 10 * MINUTE, run: archiveOldEvents },
  ],
};
