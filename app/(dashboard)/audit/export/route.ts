import { Readable } from 'node:stream';
import type { NextRequest } from 'next/server';
import { action } from '@/lib/doors/dashboard/action';
import { exportEvents } from '@/lib/operations/audit/export-events';
import { auditExport } from '@/lib/pure/schemas/audit';

const STATUS: Record<string, number> = { unauthenticated: 401, forbidden: 403, invalid_input: 400 };
const headers = { 'Cache-Control': 'no-store' };

/** A route and not a server action, so that the browser streams the file to disk. */
export async function GET(request: NextRequest): Promise<Response> {
  // An export is an event, which a link on another site must not be able to cause.
  if (request.headers.get('sec-fetch-site') === 'cross-site')
    return new Response('Export from the audit page.', { status: 403, headers });
  const result = await action(auditExport, exportEvents)(Object.fromEntries(request.nextUrl.searchParams));
  if (!result.ok) return new Response(result.message, { status: STATUS[result.code] ?? 503, headers });
  const { content, contentType, fileName } = result.data;
  return new Response(Readable.toWeb(Readable.from(content, { objectMode: false })) as ReadableStream, {
    headers: { ...headers, 'Content-Type': contentType, 'Content-Disposition': `attachment; filename="${fileName}"` },
  });
}
