import { KeywardError } from '@/lib/base/errors';
import type { UnreadableValue } from '@/lib/pure/schemas/rotation';
import type { Orm } from '@/lib/store/db/database';
import { SEALED, type SealedKind } from '@/lib/store/db/models';
import { tableOf } from '@/lib/store/kind';
import type { Store } from '@/lib/store/store';

/** Names a value as a person knows it, with the page on which to mend it. */
export async function describeUnreadable(
  kinds: Store['kinds'],
  orm: Orm,
  table: string,
  id: string,
  problem: KeywardError,
): Promise<UnreadableValue> {
  const model = (Object.keys(SEALED) as SealedKind[]).find((one) => SEALED[one].table === table);
  const described = model && (await tableOf(kinds, model)?.describe?.(orm, id));
  return { table, ...(described ?? { label: `Row ${id} of ${table}`, link: '/audit' }), reason: problem.code };
}
