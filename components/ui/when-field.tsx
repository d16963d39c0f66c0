import type { ReactNode } from 'react';
import { MINUTE } from '@/lib/base/time';
import { TextField } from './fields';
import { toLocalInput } from './time';

interface Props {
  name: string;
  label: string;
  timeLabel: string;
  /** What a date alone means. `readWhen` must be told the same. */
  edge: 'start' | 'end';
  value?: string | null;
  hint?: string;
}

/** A date, and a time that may be left out. A browser's field for both gives nothing unless both are filled in. */
export function WhenField({ name, label, timeLabel, edge, value = null, hint }: Props): ReactNode {
  // Midnight is shown as a date alone, so that another date typed over it lasts all its day too.
  const isWholeDay = value !== null && toLocalInput(value).endsWith('T00:00');
  const shown = isWholeDay && edge === 'end' ? new Date(Date.parse(value) - MINUTE).toISOString() : value;
  const [date = '', time = ''] = toLocalInput(shown).split('T');
  return (
    <div className="col-span-full grid grid-cols-1 gap-4 sm:grid-cols-2">
      <TextField {...{ name, label, hint }} type="date" max="9999-12-31" defaultValue={date} />
      <TextField
        name={`${name} time`}
        label={timeLabel}
        type="time"
        defaultValue={isWholeDay ? '' : time}
        hint="Optional, in this browser’s zone."
      />
    </div>
  );
}

export function ExpiryField(props: Pick<Props, 'name' | 'value'>): ReactNode {
  return (
    <WhenField
      {...props}
      label="Expires"
      timeLabel="Time of day"
      edge="end"
      hint="Empty means never. With no time, it lasts all that day."
    />
  );
}
