import type { NextRequest } from 'next/server';
import { handlers } from '@/lib/doors/dashboard/auth';
import { currentOrigin } from '@/lib/doors/dashboard/request';

/** The one route of next-auth that is served. Next would give it the listening address, so the public one is put back. */
export async function GET({ nextUrl, headers }: NextRequest): Promise<Response> {
  const url = `${await currentOrigin()}${nextUrl.pathname}${nextUrl.search}`;
  // A plain request, because Next's own kind respells 127.0.0.1 as localhost, and the provider compares exactly.
  // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- next-auth reads only what a Request has.
  return handlers.GET(new Request(url, { headers }) as NextRequest);
}
