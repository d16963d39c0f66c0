import type { ReactNode } from 'react';
import { useDraft } from '@/components/changes/draft';
import { ClientRights, IfEditable } from '@/components/secrets/client-rights';
import { SecretActions } from '@/components/secrets/secret-actions';
import { SecretValue } from '@/components/secrets/secret-value';
import { Modal } from '@/components/ui/dialog';
import { Link } from '@/components/ui/link';
import { secretLink } from '@/lib/base/links';
import type { Column } from '@/lib/operations/projects/survey-project';
import type { GridRow } from '@/lib/pure/schemas/projects';
import { CopySecrets } from './copy-secrets';
import { describeCell } from './grid-cell';

interface Props {
  columns: Column[];
  row: GridRow;
  /** The client whose cell was opened. */
  first?: string;
  onClose: () => void;
}

/** One name in every environment. */
export function NamePanel({ columns, row: { name, cells }, first, onClose }: Props): ReactNode {
  const { editOf } = useDraft();
  const places = columns.map((column, at) => ({ column, cell: cells[at] ?? null }));
  places.sort((left, right) => Number(right.column.client === first) - Number(left.column.client === first));
  return (
    <Modal side title={name} description="In each environment" onClose={onClose}>
      {places.map(({ column, cell }) => {
        const { client, title, level, seesHistory } = column;
        return (
          <ClientRights key={client} {...{ level, seesHistory }}>
            <section aria-label={title} className="grid grid-cols-1 gap-1 rounded-lg border px-3 py-2.5">
              <div className="flex items-baseline gap-2">
                <h3 className="truncate font-semibold">{title}</h3>
                <p className="text-muted min-w-0 flex-1 text-xs">
                  {describeCell({ cell, column, columns, edit: editOf(client, name) })}
                </p>
                {cell && !cell.from && (
                  <Link className="link shrink-0 text-xs" href={secretLink(client, name)}>
                    Version {cell.version}
                  </Link>
                )}
              </div>
              {cell && <SecretValue key={cell.from} {...{ client, name, ...cell }} label={`${name} in ${title}`} />}
              <IfEditable client={client}>
                <div className="flex flex-wrap gap-2">
                  <SecretActions client={client} secret={{ name, ...cell }} />
                  {(!cell || cell.empty) && <CopySecrets columns={columns} rows={[{ name, cells }]} to={column} />}
                </div>
              </IfEditable>
            </section>
          </ClientRights>
        );
      })}
    </Modal>
  );
}
