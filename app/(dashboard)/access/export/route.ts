import { action } from '@/lib/doors/dashboard/action';
import { fileRoute } from '@/lib/doors/dashboard/file-route';
import { exportAccess } from '@/lib/operations/access/export-access';
import { accessExport } from '@/lib/pure/schemas/access';

export const GET = fileRoute(action(accessExport, exportAccess));
