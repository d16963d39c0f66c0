'use client';

import { Search } from 'lucide-react';
import { createContext, use, useEffect, useRef, useState, type ReactNode } from 'react';
import { LoadingBar } from './loading';
import { Notice } from './notice';
import { useHydrated } from './use-hydrated';
import { useQuery } from './use-query';

type Filters = ReturnType<typeof useQuery>;

const FiltersContext = createContext<Filters>({ get: () => '', hrefWith: () => '', set: () => {}, pending: false });
export const useFilters = (): Filters => use(FiltersContext);

/** Above the page, so that a button anywhere on it knows a filter before the list has caught up. */
export function FiltersProvider({ children }: { children: ReactNode }): ReactNode {
  const query = useQuery();
  const set: Filters['set'] = (changes) => query.set({ ...changes, cursor: undefined });
  return <FiltersContext value={{ ...query, set }}>{children}</FiltersContext>;
}

export function FilterBar({ problem, children }: { problem?: string; children: ReactNode }): ReactNode {
  const { pending } = useFilters();
  const hydrated = useHydrated();
  return (
    <>
      <div role="search" className="-mb-2">
        <fieldset disabled={!hydrated} className="flex min-w-0 flex-wrap items-center gap-2">
          {children}
          {pending && <LoadingBar />}
        </fieldset>
      </div>
      {problem && <Notice tone="warn">{problem}</Notice>}
    </>
  );
}

const TYPING_PAUSE = 250;

interface SearchProps {
  label: string;
  name?: string;
  /** From what was typed to what the URL holds. */
  normalize?: (text: string) => string;
}

export function SearchFilter({ label, name = 'search', normalize = (text) => text }: SearchProps): ReactNode {
  const filters = useFilters();
  const applied = filters.get(name);
  const input = useRef<HTMLInputElement>(null);
  const timer = useRef<ReturnType<typeof setTimeout>>(undefined);
  const waiting = useRef<string>(undefined);
  const latest = useRef(filters);
  const [holdsKey, setHoldsKey] = useState(false);

  useEffect(() => {
    latest.current = filters;
  });
  useEffect(() => {
    if (input.current && document.activeElement !== input.current) input.current.value = applied;
    return () => clearTimeout(timer.current);
  }, [applied]);

  function apply(): void {
    const text = waiting.current;
    waiting.current = undefined;
    if (text !== undefined) latest.current.set({ [name]: text && normalize(text) });
  }

  function onTyped(text: string): void {
    clearTimeout(timer.current);
    // A URL ends up in histories and proxies' logs.
    const isKey = /sk-cap-/i.test(text);
    setHoldsKey(isKey);
    waiting.current = isKey ? undefined : text;
    timer.current = setTimeout(apply, TYPING_PAUSE);
  }

  return (
    <>
      <div className="relative min-w-48 flex-1 sm:max-w-xs">
        <Search className="text-muted pointer-events-none absolute top-1/2 left-2.5 size-4 -translate-y-1/2" />
        <input
          ref={input}
          type="search"
          aria-label={label}
          placeholder={label}
          defaultValue={applied}
          autoComplete="off"
          spellCheck={false}
          className="control w-full pl-8"
          onBlur={apply}
          onChange={(event) => onTyped(event.target.value.trim())}
        />
      </div>
      {holdsKey && (
        <p role="alert" className="text-warn order-last w-full">
          An API key is kept out of the URL. To look one up, use “Find a key” on the API keys page.
        </p>
      )}
    </>
  );
}

/** `options` are values, or labels by value. */
export function SelectFilter({
  name,
  label,
  options,
}: {
  name: string;
  label: string;
  options: string[] | Record<string, string>;
}): ReactNode {
  const filters = useFilters();
  const value = filters.get(name);
  const labels = new Map(Array.isArray(options) ? options.map((option) => [option, option]) : Object.entries(options));
  if (value && !labels.has(value)) labels.set(value, value);
  return (
    <select
      aria-label={label}
      value={value}
      className="control max-w-44"
      onChange={(event) => filters.set({ [name]: event.target.value })}
    >
      <option value="">Any {label.toLowerCase()}</option>
      {[...labels].map(([option, text]) => (
        <option key={option} value={option}>
          {text}
        </option>
      ))}
    </select>
  );
}
