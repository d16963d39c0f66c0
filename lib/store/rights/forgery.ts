import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { forRecord } from '@/lib/base/text';
import type { Happening } from '@/lib/store/chain/event';
import type { Refusals } from '@/lib/store/counts/refusals';
import { SIGNED, type SignedKind } from '@/lib/store/db/models';
import { SYSTEM } from './caller';

/** A row that fails its signature, or one that is missing though a signed row names it. */
export interface Forgery {
  kind: SignedKind;
  id: string;
  /** What the row calls itself, which may be forged too. */
  name: string;
}

/** The part of the store that takes note of forgeries. */
export interface Witness {
  readonly refusals: Refusals;
  /** The forged rows that this process has met. */
  readonly forgeries: Map<string, Forgery>;
}

const MOST_REMEMBERED = 100;

/** In a forged row, text may be of any type. */
export function toForgery(
  kind: SignedKind,
  row: Partial<Record<'id' | 'label' | 'email' | 'name', string | number>>,
): Forgery {
  return {
    kind,
    id: forRecord(String(row.id), 200),
    name: forRecord(String(row.label ?? row.email ?? row.name ?? row.id), 100),
  };
}

export function describeForgery({ kind, name }: Forgery): string {
  return `the ${SIGNED[kind].noun} ${name}`;
}

export function aboutForgery(forgery: Forgery): Omit<Happening, 'action'> {
  const { kind, id, name } = forgery;
  const target = kind === 'apiKey' ? `key:${id}` : `${kind.toLowerCase()}:${name}`;
  return { target, targetName: describeForgery(forgery), details: { table: SIGNED[kind].table, id } };
}

/** `write` records the forgery once its transaction has ended. */
export function forgedError(forgery: Forgery): KeywardError {
  const message = `This ${SIGNED[forgery.kind].noun} was changed in the database, and not by Keyward, so it is refused. Run "keyward doctor" on the server.`;
  return new KeywardError('forged', message, { cause: forgery });
}

const placeOf = ({ kind, id }: Forgery): string => `${kind}/${id}`;

/** Past the first hundred, none counts as new. */
export function isNewForgery({ forgeries }: Witness, forgery: Forgery): boolean {
  return forgeries.size < MOST_REMEMBERED && !forgeries.has(placeOf(forgery));
}

/** Puts it on record and on this server's overview. Not for inside a transaction. */
export async function noteForgery(store: Witness, forgery: Forgery): Promise<void> {
  if (isNewForgery(store, forgery)) store.forgeries.set(placeOf(forgery), forgery);
  await store.refusals.note(SYSTEM, { action: 'rights.forged', ...aboutForgery(forgery) }, 'forged');
}

/** For `.catch` on work that a forged row may end. */
export function notingForgery(store: Witness): (error: unknown) => Promise<never> {
  return async (error) => {
    if (isKeywardError(error, 'forged')) await noteForgery(store, error.cause as Forgery);
    throw error;
  };
}
