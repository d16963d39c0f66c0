import { useState, type ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { useBasis } from '@/components/ui/basis';
import { FormModal, Opener } from '@/components/ui/dialog';
import { SelectField, TextField } from '@/components/ui/fields';
import type { Fields } from '@/components/ui/form';
import { readNumber } from '@/components/ui/read-fields';
import { refusal } from '@/components/ui/result';
import { localToday } from '@/components/ui/time';
import { toast } from '@/components/ui/toast';
import type { Result } from '@/lib/base/result';
import { plural } from '@/lib/base/text';
import { setDueAction } from '@/lib/doors/dashboard/actions/secrets';
import { describeDue } from '@/lib/pure/due';
import type { Due, DueSetting, SecretRef } from '@/lib/pure/schemas/secrets';

type Props = SecretRef & { due?: Due };

function describeRule(due: Due | null): string {
  return due ? `${due.at.slice(0, 10)}${due.everyDays ? `, every ${plural(due.everyDays, 'day')}` : ''}` : 'none';
}

function DueForm({ client, name, onClose, ...props }: Props & { onClose: () => void }): ReactNode {
  const setDue = useAction(setDueAction);
  const {
    shown: { due },
    send,
  } = useBasis({ due: props.due ?? null }, { due: ['Due', describeRule] });
  const [rule = due?.reason === 'date' ? 'date' : 'interval', setRule] = useState<string>();

  function save(field: Fields): Result<DueSetting> | Promise<Result<DueSetting>> {
    const changeBy = rule === 'date' ? field('changeBy') : null;
    const everyDays = readNumber(field, 'everyDays');
    if (changeBy === '') return refusal('Enter a date.', 'changeBy');
    if (rule === 'interval' && !everyDays) return refusal('Enter a number of days.', 'everyDays');
    return send((basedOn) => setDue({ client, name, changeBy, everyDays, basedOn }));
  }

  return (
    <FormModal
      title={`When must ${name} be changed?`}
      description="Keyward shows what is due on the overview. The secret keeps working either way."
      submit="Save"
      onClose={onClose}
      action={save}
      onDone={(saved) => toast(`${name} ${saved.due ? describeDue(saved.due, localToday()) : 'has no due date'}.`)}
    >
      <SelectField
        name="rule"
        label="Change it"
        value={rule}
        onChange={(event) => setRule(event.target.value)}
        options={Object.entries({ interval: 'At an interval', date: 'By a date', none: 'At no set time' })}
      />
      {rule === 'interval' && (
        <TextField
          name="everyDays"
          label="Days"
          inputMode="numeric"
          defaultValue={due?.everyDays ?? 90}
          hint="Counted from the last change of its value."
        />
      )}
      {rule === 'date' && (
        <TextField
          name="changeBy"
          label="Date"
          type="date"
          defaultValue={due?.at.slice(0, 10)}
          hint="A new value meets it."
        />
      )}
    </FormModal>
  );
}

export function SetDue(props: Props): ReactNode {
  return <Opener label="Due date">{(close) => <DueForm {...props} onClose={close} />}</Opener>;
}
