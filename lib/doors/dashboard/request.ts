import 'server-only';
import { cookies, headers } from 'next/headers';
import type { Visitor } from '@/lib/store/rights/caller';
import { ADDRESS_HEADER, CHECKSUM_HEADER } from './shared-store';

export async function currentVisitor(): Promise<Visitor> {
  const all = await headers();
  return { kind: 'anonymous', ip: all.get(ADDRESS_HEADER) || null, userAgent: all.get('user-agent') };
}

export async function chosenTheme(): Promise<string> {
  return (await cookies()).get('keyward.theme')?.value ?? '';
}

/** The origin in the browser's address bar. The listener has written both headers. */
export async function currentOrigin(): Promise<string> {
  const all = await headers();
  return `${all.get('x-forwarded-proto')}://${all.get('x-forwarded-host')}`;
}

/** What it takes to write the line that installs the one-file client. */
export interface Download {
  origin: string;
  sha256: string;
}

export async function currentDownload(): Promise<Download> {
  return { origin: await currentOrigin(), sha256: (await headers()).get(CHECKSUM_HEADER) ?? '' };
}
