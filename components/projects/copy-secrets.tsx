import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { useDraft, useEditForm } from '@/components/changes/draft';
import { sayProposed } from '@/components/proposals/say-proposed';
import { useAction } from '@/components/shell/use-action';
import { FormModal, Opener } from '@/components/ui/dialog';
import { Choice, SelectField } from '@/components/ui/fields';
import type { Fields } from '@/components/ui/form';
import { Notice } from '@/components/ui/notice';
import { refusal } from '@/components/ui/result';
import { toast } from '@/components/ui/toast';
import type { Result } from '@/lib/base/result';
import { plural, someNames } from '@/lib/base/text';
import { copySecretsAction } from '@/lib/doors/dashboard/actions/changes';
import type { Column } from '@/lib/operations/projects/survey-project';
import { includesLevel } from '@/lib/pure/access';
import type { CopyResult } from '@/lib/pure/schemas/changes';
import type { GridCell, GridRow } from '@/lib/pure/schemas/projects';

interface Props {
  columns: Column[];
  rows: GridRow[];
  /** For a name that this one lacks. */
  to?: Column;
  onDone?: () => void;
}

export function asOptions(columns: Column[]): [string, string][] {
  return columns.map(({ client, title }) => [client, title]);
}

function describeCopy({ added, changed, unchanged, empty }: CopyResult): string {
  const same = unchanged.length > 0 ? ` ${plural(unchanged.length, 'was', 'were')} the same already.` : '';
  return `Copied ${plural(added.length + changed.length, 'secret')}.${same}${empty ? ` Still empty: ${someNames(empty)}.` : ''}`;
}

function CopyForm({ columns, rows, to: fixed, onDone, onClose }: Props & { onClose: () => void }): ReactNode {
  const copySecrets = useAction(copySecretsAction);
  const draft = useDraft();
  const router = useRouter();
  const cellOf = (row: GridRow, client: string): GridCell | null | undefined =>
    row.cells[columns.findIndex((column) => column.client === client)];
  const filledIn = (client: string): GridRow[] =>
    rows.filter((row) => cellOf(row, client) && !cellOf(row, client)?.empty);
  const origins = columns.filter((column) => column !== fixed && includesLevel(column.level, 'read'));
  const targets = fixed ? [fixed] : columns.filter(({ editable }) => editable);
  const [fullest] = origins.toSorted((left, right) => filledIn(right.client).length - filledIn(left.client).length);
  const [from, setFrom] = useState(fullest?.client ?? '');
  const [client, setClient] = useState((targets.find((target) => target !== fullest) ?? targets[0])?.client ?? '');
  const form = useEditForm([client]);
  const copied = filledIn(from);
  const leftOut = rows.filter((row) => !copied.includes(row)).map(({ name }) => name);

  async function copy(field: Fields): Promise<Result<string>> {
    const overwrite = Boolean(field('overwrite'));
    if (client === from) return refusal('Choose two different clients.', 'to');
    if (copied.length === 0) return refusal('There is no value to copy here. Choose another.', 'from');
    const expectedVersions = copied.map((row): [string, number] => {
      const cell = cellOf(row, client);
      return [row.name, cell && !cell.from ? cell.version : 0];
    });
    if (draft.edits)
      return draft.hold(
        expectedVersions.map(([name, expectedVersion]) => ({
          do: 'copy',
          client,
          name,
          from,
          overwrite,
          expectedVersion,
        })),
      );
    const consent = form.read(field);
    const result = await copySecrets({
      ...consent,
      client,
      from,
      names: copied.map(({ name }) => name),
      overwrite,
      expectedVersions,
    });
    if (!result.ok && result.code === 'version_conflict') router.refresh();
    return result.ok
      ? { ok: true, data: consent.propose ? sayProposed([result.data]) : describeCopy(result.data) }
      : result;
  }

  return (
    <FormModal
      title={`Copy ${rows.length === 1 ? rows[0]?.name : plural(rows.length, 'secret')}`}
      description="The server copies the values as one change that can be undone. Each is a read by you in the audit log."
      submit={form.label('Copy')}
      action={copy}
      onClose={onClose}
      onDone={(said) => {
        toast(said);
        onDone?.();
      }}
    >
      <div className="grid grid-cols-2 gap-4">
        <SelectField
          name="from"
          label="From"
          options={asOptions(origins)}
          value={from}
          onChange={({ target }) => setFrom(target.value)}
        />
        <SelectField
          name="to"
          label="To"
          options={asOptions(targets)}
          value={client}
          onChange={({ target }) => setClient(target.value)}
        />
      </div>
      {leftOut.length > 0 && (
        <Notice tone="warn">
          Left out, because {from} has no value for them: {someNames(leftOut)}.
        </Notice>
      )}
      {!fixed && (
        <Choice
          name="overwrite"
          label="Overwrite"
          hint="Replace the values that differ there. Empty ones are filled either way."
        />
      )}
      {form.fields}
    </FormModal>
  );
}

export function CopySecrets(props: Props): ReactNode {
  const { columns, to } = props;
  const reads = columns.some((column) => column !== to && includesLevel(column.level, 'read'));
  if (!reads || !columns.some(({ editable }) => editable)) return null;
  return (
    <Opener label={to ? 'Copy from another' : 'Copy across'} variant={to ? 'plain' : 'primary'}>
      {(close) => <CopyForm {...props} onClose={close} />}
    </Opener>
  );
}
