import { action } from '@/lib/doors/dashboard/action';
import { fileRoute } from '@/lib/doors/dashboard/file-route';
import { exportEvents } from '@/lib/operations/audit/export-events';
import { auditExport } from '@/lib/pure/schemas/audit';

export const GET = fileRoute(action(auditExport, exportEvents));
