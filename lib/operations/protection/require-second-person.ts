import { KeywardError } from '@/lib/base/errors';
import { someNames } from '@/lib/base/text';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import { LIMITS } from '@/lib/pure/schemas/limits';
import { about } from '@/lib/store/chain/event';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { isKnown, type Caller } from '@/lib/store/rights/caller';
import { notWithThisKey } from '@/lib/store/rights/protected-reads';
import type { Transaction } from '@/lib/store/transaction';
import { guardsOf, type Guard } from './guards';
import { noteOverride } from './note-override';

interface Attempt {
  client: KnownClient;
  action: AuditAction;
  /** The secrets that it touches. With none, it changes the client's includes. */
  names?: string[];
  writes?: { plaintext: string }[];
  /** The revision that it takes back. */
  undoes?: number;
}

/** `write` records the refusal once its transaction has ended. */
export function approvalRequired(caller: Caller, { client, action }: Attempt, message: string): KeywardError {
  return new KeywardError('approval_required', message, { cause: [caller, { action, ...about.client(client.name) }] });
}

/** An undo is free because it gives programs what they have just had. One that came by a later include never had it. */
async function undoesNewest({ orm }: Transaction, { client, undoes }: Attempt, guards: Guard[]): Promise<boolean> {
  if (undoes === undefined) return false;
  const newest = await orm.change.findFirst({
    where: { clientId: client.id },
    orderBy: { revision: 'desc' },
    select: { id: true, revision: true },
  });
  return newest?.revision === undoes && guards.every(({ includeId }) => includeId === null || includeId < newest.id);
}

/** Every change of what a client's programs get passes here, unless it has been approved or a source makes it. */
export async function requireSecondPerson(tx: Transaction, caller: Caller, attempt: Attempt): Promise<void> {
  const { client, names, writes = [] } = attempt;
  const guards = await guardsOf(tx.sql, client);
  if (guards.length === 0 || tx.isRehearsal || (await undoesNewest(tx, attempt, guards))) return;

  const reason = isKnown(caller) ? caller.override : undefined;
  if (reason === undefined) {
    const why = guards.some(({ id }) => id === client.id) ? 'is protected' : 'is included by a protected client';
    const how = names
      ? 'Propose the change, or as an admin override with a reason.'
      : 'Only an admin can change its includes, by an override with a reason.';
    throw approvalRequired(caller, attempt, `${client.name} ${why}, so nothing was changed. ${how}`);
  }
  if (writes.some(({ plaintext }) => plaintext.length >= LIMITS.shortestAlone && reason.includes(plaintext)))
    throw new KeywardError('invalid_input', 'The reason goes into the audit log, so it must not hold the value.', {
      field: 'override',
    });
  await noteOverride(tx, caller, client, names ? `changed ${someNames(names)}` : 'changed the includes', reason);
  tx.record(caller, { action: 'client.override', ...about.client(client.name), details: { override: reason, names } });
}

/** For a write that leaves out what is unchanged, by a personal key that must not learn what that is. */
export async function refuseUnread(tx: Transaction, caller: Caller, attempt: Attempt): Promise<never> {
  await requireSecondPerson(tx, caller, attempt);
  throw notWithThisKey(attempt.client.name);
}
