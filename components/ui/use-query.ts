import { usePathname, useRouter, useSearchParams } from 'next/navigation';
import { useOptimistic, useTransition } from 'react';

type Changes = Record<string, string | undefined>;

interface Query {
  get: (name: string) => string;
  /** This page's address with some parameters changed. An empty one is removed. */
  hrefWith: (changes: Changes) => string;
  set: (changes: Changes) => void;
  pending: boolean;
}

/** Filters and open panels live in the URL. `get` shows a change at once, while the page is still on its way. */
export function useQuery(): Query {
  const router = useRouter();
  const pathname = usePathname();
  const [search, setSearch] = useOptimistic(useSearchParams().toString());
  const [pending, startTransition] = useTransition();

  function changed(changes: Changes): string {
    const all: Changes = { ...Object.fromEntries(new URLSearchParams(search)), ...changes };
    return new URLSearchParams(
      Object.entries(all).filter((pair): pair is [string, string] => Boolean(pair[1])),
    ).toString();
  }
  const hrefWith = (changes: Changes): string => `${pathname}?${changed(changes)}`.replace(/\?$/, '');

  return {
    get: (name) => new URLSearchParams(search).get(name) ?? '',
    hrefWith,
    set: (changes) =>
      startTransition(() => {
        setSearch(changed(changes));
        router.replace(hrefWith(changes), { scroll: false });
      }),
    pending,
  };
}
