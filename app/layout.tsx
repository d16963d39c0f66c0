import { DraftProvider } from '@/components/changes/draft';
import { KeepFocus } from '@/components/ui/keep-focus';
import './globals.css';
import { GeistMono } from 'geist/font/mono';
import { GeistSans } from 'geist/font/sans';
import type { Metadata } from 'next';
import { headers } from 'next/headers';
import type { ReactNode } from 'react';
import { Connection } from '@/components/shell/connection';
import { StyleNonce } from '@/components/shell/style-nonce';
import { Toasts } from '@/components/ui/toast';
import { chosenTheme } from '@/lib/doors/dashboard/request';
import { NONCE_HEADER, sharedStore } from '@/lib/doors/dashboard/shared-store';

export const metadata: Metadata = {
  title: { default: 'Keyward', template: '%s · Keyward' },
  robots: { index: false },
};

export default async function RootLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const nonce = (await headers()).get(NONCE_HEADER) ?? '';
  const theme = await chosenTheme();
  return (
    <html lang="en" data-theme={theme} className={`${GeistSans.variable} ${GeistMono.variable}`}>
      <head>
        {/* Not in `metadata`, which each navigation replaces: in that gap a browser asks for /favicon.ico. */}
        <link rel="icon" href="/icon.svg" />
      </head>
      <body>
        <StyleNonce nonce={nonce} />
        {sharedStore().site.dev && (
          <aside aria-label="Development mode" className="bg-warn-wash text-warn px-4 py-1.5 text-center font-medium">
            Development mode: the master key is public and the database is not encrypted. Store nothing real.
          </aside>
        )}
        <Connection />
        <KeepFocus />
        <DraftProvider>{children}</DraftProvider>
        <Toasts />
      </body>
    </html>
  );
}
