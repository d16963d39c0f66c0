import { exportEvents } from '@/lib/operations/audit/export-events';
import { listEvents } from '@/lib/operations/audit/list-events';
import { verifyChain } from '@/lib/operations/audit/verify-chain';
import { auditExport, auditQuery, auditRecord, chainReport } from '@/lib/pure/schemas/audit';
import { pageSchema } from '@/lib/pure/schemas/common';
import { download } from './exchange';
import { route } from './route';

export const auditRoutes = [
  route({
    method: 'get',
    path: '/audit',
    summary: 'List audit events, newest first',
    query: auditQuery,
    gives: pageSchema(auditRecord),
    run: listEvents,
  }),
  route({
    method: 'get',
    path: '/audit/export',
    summary: 'Export audit events, oldest first',
    query: auditExport,
    gives: ['text/csv', 'application/x-ndjson'],
    async run(store, caller, input) {
      const file = await exportEvents(store, caller, input);
      return download(file, file.content);
    },
  }),
  route({
    method: 'get',
    path: '/audit/verify',
    summary: 'Verify the audit chain',
    gives: chainReport,
    run: (store, caller) => verifyChain(store, caller),
  }),
];
