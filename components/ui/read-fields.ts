// Each throws for text that it cannot read in only one way. `Form` puts the message beside the field.
import { KeywardError } from '@/lib/base/errors';
import type { Fields } from './form';

const unreadable = (message: string, field: string): KeywardError =>
  new KeywardError('invalid_input', message, { field });

/** Null if the field is empty. "1.000" is a thousand to some and one to others, so it is refused. */
export function readNumber(field: Fields, name: string, { least = 1, fraction = false } = {}): number | null {
  const text = field(name).trim();
  if (!text) return null;
  const isFraction = fraction && /^\d+[.,]\d{1,2}$/.test(text);
  if (!isFraction && !(fraction ? /^\d+$/ : /^(\d+|[1-9]\d{0,2}([,\s_]\d{3})+)$/).test(text))
    throw unreadable(`Write it in digits alone, such as ${fraction ? '24 or 1.5' : '1000'}.`, name);
  const number = Number(isFraction ? text.replace(',', '.') : text.replace(/\D/g, ''));
  if (number < least) throw unreadable(`It must be at least ${least}.`, name);
  return number;
}

/** Of a `WhenField`, or null if that is empty. A date alone means its `edge`, in the browser's zone. */
export function readWhen(field: Fields, name: string, edge: 'start' | 'end'): string | null {
  const date = field(name);
  const time = field(`${name} time`);
  if (!date && time) throw unreadable('Give a date for that time, or clear the time.', name);
  if (!date) return null;
  if (!/^(19[7-9]\d|[2-9]\d{3})-/.test(date)) throw unreadable('Write the year in four digits.', name);
  const when = new Date(`${date}T${time || '00:00'}`);
  if (!time && edge === 'end') when.setHours(24, 0);
  return when.toISOString();
}
