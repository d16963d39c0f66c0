import type { ReactNode } from 'react';
import { useDraft } from '@/components/changes/draft';
import { Link } from '@/components/ui/link';
import { useHydrated } from '@/components/ui/use-hydrated';
import type { Column } from '@/lib/operations/projects/survey-project';
import type { GridRow } from '@/lib/pure/schemas/projects';
import { CellMark, describeCell } from './grid-cell';
import { useArrowKeys } from './use-arrow-keys';

interface Props {
  columns: Column[];
  rows: GridRow[];
  chosen: string[];
  onChoose: (names: string[]) => void;
  onOpen: (name: string, client?: string) => void;
}

function remarkOn({ lacks, shared, level }: Column): ReactNode {
  if (lacks > 0) return <span className="text-bad">lacks {lacks.toLocaleString('en-US')}</span>;
  if (level === 'list') return 'not compared';
  return shared ? 'shared' : 'complete';
}

export function GridTable({ columns, rows, chosen, onChoose, onOpen }: Props): ReactNode {
  const { editOf } = useDraft();
  const arrowKeys = useArrowKeys();
  const hydrated = useHydrated();
  const choose = (names: string[], ticked: boolean): void =>
    onChoose([...chosen.filter((name) => !names.includes(name)), ...(ticked ? names : [])]);
  const shown = rows.map(({ name }) => name);
  return (
    <fieldset disabled={!hydrated} className="min-w-0">
      <div className="project-grid">
        <table aria-label="Names against environments" {...arrowKeys}>
          <thead>
            <tr>
              <th scope="col">
                <input
                  type="checkbox"
                  aria-label="Choose all on this page"
                  checked={shown.every((name) => chosen.includes(name))}
                  onChange={(event) => choose(shown, event.target.checked)}
                />
              </th>
              <th scope="col">Name</th>
              {columns.map((column) => (
                <th key={column.client} scope="col">
                  <Link href={`/clients/${column.client}`} title={column.client} className="block truncate py-1.5">
                    <span className="text-ink block truncate text-sm">{column.title}</span>
                    {remarkOn(column)}
                  </Link>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map(({ name, cells }) => (
              <tr key={name}>
                <td>
                  <input
                    type="checkbox"
                    tabIndex={-1}
                    aria-label={`Choose ${name}`}
                    checked={chosen.includes(name)}
                    onChange={(event) => choose([name], event.target.checked)}
                  />
                </td>
                <th scope="row">
                  <button type="button" tabIndex={-1} title={name} onClick={() => onOpen(name)}>
                    <code className="truncate">{name}</code>
                  </button>
                </th>
                {columns.map((column, at) => {
                  const props = { cell: cells[at] ?? null, column, columns, edit: editOf(column.client, name) };
                  return (
                    <td key={column.client}>
                      <button
                        type="button"
                        tabIndex={-1}
                        aria-label={`${name} in ${column.title}: ${describeCell(props)}`}
                        onClick={() => onOpen(name, column.client)}
                      >
                        <CellMark {...props} />
                      </button>
                    </td>
                  );
                })}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </fieldset>
  );
}
