// When a secret is due follows from its rule and its value. It is stored, so that lists need decrypt nothing.
import { chunks } from '@/lib/base/async';
import { pace } from '@/lib/base/pace';
import { DAY } from '@/lib/base/time';
import { openVersionPlaintext, type NewValue } from '@/lib/operations/secrets/versions';
import { certificateExpiry } from '@/lib/pure/crypto/certificate';
import type { Secret } from '@/lib/store/db/database';
import { isSameValue } from '@/lib/store/keyring/seal-value';
import type { Transaction } from '@/lib/store/transaction';

const VERSIONS_BACK = 20;

/** The first of the recent versions that had this value. Saving it again, or bringing it back, is no change. */
async function originOf(tx: Transaction, secret: Secret, plaintext: string): Promise<{ version: number; at: Date }> {
  const { clientId, name, version, updatedAt } = secret;
  const earlier = await tx.orm.secretVersion.findMany({
    where: { clientId, name, version: { gte: version - VERSIONS_BACK, lt: version } },
    orderBy: { version: 'asc' },
  });
  for (const row of earlier) {
    await pace(true);
    if (isSameValue(openVersionPlaintext(tx.keyring, row), { plaintext }))
      return { version: row.version, at: row.createdAt };
  }
  return { version, at: updatedAt };
}

/** When its rule makes a secret due, if it has this value. */
async function datesOf(tx: Transaction, secret: Secret, plaintext: string): Promise<Record<string, Date | null>> {
  const { changeBy, changeByVersion, changeEveryDays } = secret;
  if (!(changeBy ?? changeEveryDays)) return {};
  const origin = await originOf(tx, secret, plaintext);
  return {
    date: origin.version <= (changeByVersion ?? 0) ? changeBy : null,
    interval: changeEveryDays ? new Date(origin.at.getTime() + changeEveryDays * DAY) : null,
  };
}

function earliest(dates: Record<string, Date | null | undefined>): { dueReason: string | null; dueAt: Date | null } {
  const [dueReason = null, dueAt = null] =
    Object.entries(dates)
      .filter(([, at]) => at)
      .sort(([, left], [, right]) => Number(left) - Number(right))[0] ?? [];
  return { dueReason, dueAt };
}

export async function storeDue(tx: Transaction, secret: Secret, plaintext: string): Promise<Secret> {
  const { id, changeBy, changeByVersion, changeEveryDays } = secret;
  const due = earliest({ certificate: certificateExpiry(plaintext), ...(await datesOf(tx, secret, plaintext)) });
  return tx.orm.secret.update({ where: { id }, data: { changeBy, changeByVersion, changeEveryDays, ...due } });
}

/** A renamed secret keeps its rule and, unless its value changes too, the day that the rule gave. */
async function withRuleOf(tx: Transaction, secret: Secret, old: Secret, write: NewValue): Promise<Secret> {
  const changeBy = write.details?.renamedVersion ? earliest(await datesOf(tx, old, write.plaintext)).dueAt : null;
  return { ...secret, changeEveryDays: old.changeEveryDays, changeBy, changeByVersion: secret.version };
}

/** After these values have been written. `ruled` tells which names have a rule or a date so far. */
export async function updateDue(
  tx: Transaction,
  clientId: string,
  writes: readonly NewValue[],
  ruled: (name: string) => boolean,
): Promise<void> {
  // An undo goes back to a name that still has its own rule.
  const oldName = ({ details = {} }: NewValue): string => (details.via ? '' : String(details.renamedFrom ?? ''));
  const concerned = writes.filter(
    (write) => ruled(write.name) || ruled(oldName(write)) || write.plaintext.includes('BEGIN CERTIFICATE'),
  );
  for (const some of chunks(concerned, 200)) {
    const names = some.flatMap((write) => [write.name, oldName(write)]);
    const rows = await tx.orm.secret.findMany({ where: { clientId, name: { in: names } } });
    const find = (name: string): Secret | null => rows.find((row) => row.name === name) ?? null;
    for (const write of some) {
      await pace(true);
      const secret = find(write.name);
      const old = find(oldName(write));
      if (secret) await storeDue(tx, old ? await withRuleOf(tx, secret, old, write) : secret, write.plaintext);
    }
  }
}
