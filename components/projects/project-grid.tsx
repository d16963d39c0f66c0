'use client';

import { useState, type ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { plural } from '@/lib/base/text';
import type { Column } from '@/lib/operations/projects/survey-project';
import type { GridRow } from '@/lib/pure/schemas/projects';
import { CopySecrets } from './copy-secrets';
import { GridTable } from './grid-table';
import { NamePanel } from './name-panel';

/** The panel needs nothing that the grid lacks, so it opens without asking the server. */
export function ProjectGrid({ columns, rows }: { columns: Column[]; rows: GridRow[] }): ReactNode {
  const [kept, keep] = useState<GridRow[]>([]);
  // A name stays chosen while another page or search is shown.
  const rowOf = (name: string): GridRow[] => [...rows, ...kept].filter((one) => one.name === name).slice(0, 1);
  const chosen = kept.map(({ name }) => name);
  const setChosen = (names: string[]): void => keep(names.flatMap(rowOf));
  const [opened, setOpened] = useState<{ name: string; client?: string }>();
  const row = rows.find(({ name }) => name === opened?.name);
  // An edit can move a name off this page, and its panel must not come back with it.
  if (opened && !row) setOpened(undefined);
  return (
    <>
      <div className="flex min-h-12 flex-wrap items-center gap-2 border-b px-4 py-2">
        <p aria-live="polite" className="text-muted min-w-0 flex-1">
          {chosen.length > 0
            ? `${plural(chosen.length, 'name')} chosen`
            : 'Open a cell to read or change it. Tick names to copy them across.'}
        </p>
        {chosen.length > 0 && (
          <>
            <Button onClick={() => setChosen([])}>Clear</Button>
            <CopySecrets columns={columns} rows={chosen.flatMap(rowOf)} onDone={() => setChosen([])} />
          </>
        )}
      </div>
      <GridTable
        {...{ columns, rows, chosen }}
        onChoose={setChosen}
        onOpen={(name, client) => setOpened({ name, client })}
      />
      {row && <NamePanel {...{ columns, row }} first={opened?.client} onClose={() => setOpened(undefined)} />}
    </>
  );
}
