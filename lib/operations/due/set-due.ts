import type { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { DAY, iso } from '@/lib/base/time';
import { takeStoredPlaintext } from '@/lib/operations/changes/take-stored';
import { findSecret } from '@/lib/operations/secrets/find';
import { dueOf } from '@/lib/operations/secrets/versions';
import { refuseSourceSecrets } from '@/lib/operations/sources/source-secrets';
import { requireUnchanged } from '@/lib/pure/schemas/based-on';
import type { DueSetting, secretDue } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import type { Secret } from '@/lib/store/db/database';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { write } from '@/lib/store/write';
import { storeDue } from './work-out-due';

/** The interval of a renamed secret goes on counting from before the renaming, also if it gets another length. */
function carriedOver({ changeBy, changeEveryDays }: Secret, everyDays: number | null): { changeBy: Date } | undefined {
  if (!changeBy || !changeEveryDays || !everyDays) return undefined;
  return { changeBy: new Date(changeBy.getTime() + (everyDays - changeEveryDays) * DAY) };
}

/** Replaces a secret's rule. With neither a date nor an interval it has none. */
export async function setDue(store: Store, caller: Caller, input: z.output<typeof secretDue>): Promise<DueSetting> {
  const { name, changeBy = null, everyDays = null } = input;
  const event = { action: 'secret.due', ...about.secret(input.client, name) } as const;
  const client = await allowOnClient(store, caller, event.action, event);
  if (changeBy && everyDays)
    throw new KeywardError('invalid_input', 'Give a date or an interval, but not both.', { field: 'everyDays' });
  return write(store, async (tx) => {
    const secret = await findSecret(tx.orm, client, name);
    requireUnchanged(input.basedOn, { due: null, ...dueOf(secret) });
    await refuseSourceSecrets(tx.orm, client, [name]);
    const plaintext = (await takeStoredPlaintext(tx, client, [name], 0)).get(name)?.written.plaintext ?? '';
    const rule = carriedOver(secret, everyDays) ?? { changeBy, changeByVersion: secret.version };
    const { due = null } = dueOf(await storeDue(tx, { ...secret, ...rule, changeEveryDays: everyDays }, plaintext));
    tx.record(caller, { ...event, details: { changeBy: iso(changeBy), everyDays } });
    return { name, due };
  });
}
