'use client';

import { CircleUser, LogOut } from 'lucide-react';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import { CommandMenu } from './command-menu';
import { useDashboard } from './dashboard-context';
import { INTEGRATIONS } from './integrations';
import { Logo } from './logo';
import { offeredTo, SECTIONS } from './sections';
import { SignOut } from './sign-out';

const ITEM =
  'text-muted hover:bg-wash hover:text-ink aria-[current]:bg-accent-wash aria-[current]:text-accent flex h-8 items-center gap-2.5 rounded-md px-2 font-medium whitespace-nowrap [&_svg]:size-4 [&_svg]:shrink-0';

const BELONGS_TO: Partial<Record<string, string>> = {
  '/projects': '/clients',
  '/import': '/clients',
  '/due': '/',
  '/replacements': '/',
  ...Object.fromEntries(Object.values(INTEGRATIONS).map(({ href }) => [href, '/integrations'])),
};

/** A column beside the page, or on a narrow screen a bar above it. */
export function Sidebar(): ReactNode {
  const { viewer } = useDashboard();

  const section = `/${usePathname().split('/')[1]}`;
  const current = (href: string): 'page' | undefined =>
    href === (BELONGS_TO[section] ?? section) ? 'page' : undefined;
  return (
    <header className="bg-surface flex flex-wrap items-center gap-x-1 gap-y-3 border-b p-3 lg:sticky lg:top-0 lg:h-dvh lg:w-56 lg:shrink-0 lg:flex-col lg:flex-nowrap lg:items-stretch lg:border-r lg:border-b-0">
      <a href="#main" className="link sr-only focus:not-sr-only">
        Skip to the page
      </a>
      <div className="px-1 max-lg:flex-1 lg:py-2">
        <Logo />
      </div>
      <CommandMenu />
      <nav
        aria-label="Sections"
        className="flex gap-0.5 max-lg:order-last max-lg:w-full max-lg:flex-wrap lg:flex-1 lg:flex-col"
      >
        {offeredTo(viewer, SECTIONS).map(({ href, label, Icon }) => (
          <Link key={href} href={href} aria-current={current(href)} className={ITEM}>
            <Icon className="max-lg:hidden" />
            {label}
          </Link>
        ))}
      </nav>
      <div className="flex gap-1">
        <Link href="/account" aria-current={current('/account')} className={`${ITEM} min-w-0 flex-1`}>
          <CircleUser />
          <span className="sr-only">Your account:</span>
          <span className="truncate max-lg:sr-only">{viewer.name}</span>
        </Link>
        <SignOut aria-label="Sign out">
          <LogOut />
        </SignOut>
      </div>
    </header>
  );
}
