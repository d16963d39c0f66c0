'use client';

import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { FormDialog } from '@/components/ui/dialog';
import { FilterBar, SearchFilter, SelectFilter, useFilters } from '@/components/ui/filters';
import type { Fields } from '@/components/ui/form';
import { readWhen } from '@/components/ui/read-fields';
import { refusal } from '@/components/ui/result';
import { toLocalInput } from '@/components/ui/time';
import { useHydrated } from '@/components/ui/use-hydrated';
import { WhenField } from '@/components/ui/when-field';
import type { Result } from '@/lib/base/result';
import { ago, DAY, HOUR } from '@/lib/base/time';
import { NAMELESS_ACTORS } from '@/lib/pure/sentence';

const PERIODS = { 'Last hour': HOUR, 'Last 24 hours': DAY, 'Last 7 days': 7 * DAY, 'Last 30 days': 30 * DAY };

/** People type a name as they know it, without its kind. */
function toTarget(text: string): string {
  if (text.includes(':')) return text;
  if (text.includes('@')) return `user:${text.toLowerCase()}`;
  return text.includes('/')
    ? `secret:${text.replace(/^[^/]*/, (client) => client.toLowerCase())}`
    : `client:${text.toLowerCase()}`;
}

function readRange(field: Fields): Result<{ from: string; to: string }> {
  const from = readWhen(field, 'from', 'start') ?? '';
  const to = readWhen(field, 'to', 'end') ?? '';
  return to && to <= from ? refusal('The range ends before it starts.', 'to') : { ok: true, data: { from, to } };
}

function TimeFilter(): ReactNode {
  const filters = useFilters();
  return (
    <>
      <select
        aria-label="Time"
        value=""
        className="control"
        onChange={(event) => filters.set({ from: ago(Number(event.target.value)).toISOString(), to: undefined })}
      >
        <option value="" disabled>
          Time
        </option>
        {Object.entries(PERIODS).map(([label, length]) => (
          <option key={label} value={length}>
            {label}
          </option>
        ))}
      </select>
      <FormDialog
        button={{ label: 'Range' }}
        title="Choose a range of time"
        submit="Apply"
        action={readRange}
        onDone={filters.set}
      >
        <WhenField name="from" label="From" timeLabel="Start time" edge="start" value={filters.get('from')} />
        <WhenField
          name="to"
          label="To"
          timeLabel="End time"
          edge="end"
          value={filters.get('to')}
          hint="With no time, all of that day counts."
        />
      </FormDialog>
    </>
  );
}

/** A secret's own history is never folded. */
function FoldSwitch(): ReactNode {
  const filters = useFilters();
  if (filters.get('target').startsWith('secret:')) return null;
  return (
    <label className="flex h-8 cursor-pointer items-center gap-2 px-1">
      <input
        type="checkbox"
        role="switch"
        checked={filters.get('all') === 'true'}
        onChange={({ target }) => filters.set({ all: target.checked ? 'true' : undefined })}
      />
      Show all events
    </label>
  );
}

/** The filters that no control shows, each with a way to remove it. */
function Chips(): ReactNode {
  const filters = useFilters();
  // The browser's time zone is known only after hydration.
  if (!useHydrated()) return null;
  const local = (name: string): string => toLocalInput(filters.get(name)).replace('T', ' ');
  const chips = {
    from: `From ${local('from')}`,
    to: `Before ${local('to')}`,
    after: `After event ${filters.get('after')}`,
  };
  return Object.entries(chips)
    .filter(([name]) => filters.get(name))
    .map(([name, text]) => (
      <Button key={name} aria-label={`Remove the filter: ${text}`} onClick={() => filters.set({ [name]: undefined })}>
        {text} <X />
      </Button>
    ));
}

export function AuditFilters({
  actors,
  actions,
  problem,
}: {
  actors: Record<string, string>;
  actions: string[];
  problem: string | undefined;
}): ReactNode {
  return (
    <FilterBar problem={problem}>
      <SearchFilter name="target" label="Target: client, client/SECRET or email" normalize={toTarget} />
      <SelectFilter name="actor" label="Actor" options={{ ...actors, ...Object.fromEntries(NAMELESS_ACTORS) }} />
      <SelectFilter name="action" label="Action" options={actions} />
      <SelectFilter name="outcome" label="Outcome" options={['success', 'refused', 'failed']} />
      <TimeFilter />
      <FoldSwitch />
      <Chips />
    </FilterBar>
  );
}
