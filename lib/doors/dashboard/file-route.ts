import 'server-only';
import { Readable } from 'node:stream';
import type { NextRequest } from 'next/server';
import type { Action } from '@/lib/base/result';
import type { EventFile } from '@/lib/operations/audit/export-events';

const STATUS: Record<string, number> = { unauthenticated: 401, forbidden: 403, invalid_input: 400 };
const headers = { 'Cache-Control': 'no-store' };

/** A route and not a server action, so that the browser streams the file to disk. */
export function fileRoute(
  exportFile: Action<Record<string, string>, EventFile>,
): (request: NextRequest) => Promise<Response> {
  return async (request) => {
    // An export is an event, which a link on another site must not be able to cause.
    if (request.headers.get('sec-fetch-site') === 'cross-site')
      return new Response('Export from the dashboard’s own page.', { status: 403, headers });
    const result = await exportFile(Object.fromEntries(request.nextUrl.searchParams));
    if (!result.ok) return new Response(result.message, { status: STATUS[result.code] ?? 503, headers });
    const { content, contentType, fileName } = result.data;
    return new Response(Readable.toWeb(Readable.from(content, { objectMode: false })) as ReadableStream, {
      headers: { ...headers, 'Content-Type': contentType, 'Content-Disposition': `attachment; filename="${fileName}"` },
    });
  };
}
