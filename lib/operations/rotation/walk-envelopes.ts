import { KeywardError } from '@/lib/base/errors';
import type { UnreadableValue } from '@/lib/pure/schemas/rotation';
import type { Connection } from '@/lib/store/db/database';
import {
  envelopeColumns,
  readEnvelopes,
  type EnvelopeColumn,
  type EnvelopeRow,
} from '@/lib/store/keyring/envelope-columns';
import type { Keyring } from '@/lib/store/keyring/keyring';
import { openPlaintext } from '@/lib/store/keyring/seal-value';
import type { Store } from '@/lib/store/store';
import { describeUnreadable } from './describe-unreadable';

interface Visitor {
  onBatch?: (column: EnvelopeColumn, rows: (EnvelopeRow & { plaintext: string })[]) => void | Promise<void>;
  /** Without it, the first value that does not decrypt ends the walk with an error. */
  onUnreadable?: (value: UnreadableValue) => void;
}

/** Decrypts every envelope in one go and in constant memory, for offline work. Returns the rows of each table. */
export async function walkPlaintexts(
  kinds: Store['kinds'],
  { orm, sql }: Connection,
  keyring: Keyring,
  visitor: Visitor = {},
): Promise<{ table: string; count: number }[]> {
  const counts = [];
  for (const column of envelopeColumns) {
    let count = 0;
    for (
      let rows = await readEnvelopes(sql, column, '');
      rows.length > 0;
      rows = await readEnvelopes(sql, column, rows.at(-1)?.id ?? '')
    ) {
      const readable = [];
      for (const row of rows) {
        const opened = openPlaintext(keyring, row.value, row.context);
        if ('plaintext' in opened) {
          readable.push({ ...row, plaintext: opened.plaintext });
          continue;
        }
        const unreadable = await describeUnreadable(kinds, orm, column.table, row.id, opened.problem);
        if (!visitor.onUnreadable)
          throw new KeywardError('does_not_decrypt', `${unreadable.label} does not decrypt. ${opened.problem.message}`);
        visitor.onUnreadable(unreadable);
      }
      await visitor.onBatch?.(column, readable);
      count += rows.length;
    }
    counts.push({ table: column.table, count });
  }
  return counts;
}
