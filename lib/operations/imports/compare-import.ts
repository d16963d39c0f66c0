import { chunks } from '@/lib/base/async';
import type { Marks } from '@/lib/base/text';
import { ClientView, SLICE } from '@/lib/operations/secrets/client-view';
import { digestsNow } from '@/lib/operations/values/digests-now';
import type { ImportResult } from '@/lib/pure/schemas/secrets';
import { isSameValue } from '@/lib/store/keyring/seal-value';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Transaction } from '@/lib/store/transaction';

type State = 'added' | 'changed' | 'unchanged';

/** For a caller who may not read the client, and so must not learn which of their values it has. */
export async function compareNames(
  tx: Transaction,
  client: KnownClient,
  names: string[],
): Promise<Pick<ImportResult, State>> {
  const has = (await digestsNow(tx, [client], names))(client.id);
  return {
    added: names.filter((name) => !has.has(name)),
    changed: names.filter((name) => has.has(name)),
    unchanged: [],
  };
}

/**
 * A secret that a reader gets just so already is left alone. So importing a client's own export turns no template into
 * text, and overrides no included value. `chosen` are to become templates.
 */
export async function compareImport(
  tx: Transaction,
  [client, includes]: [KnownClient, KnownClient[]],
  plaintexts: Map<string, string>,
  chosen: Set<string>,
): Promise<Pick<ImportResult, State | 'untemplated' | 'overriding'>> {
  const states = new Map<string, State>();
  const partsOf = new Map<string, string[]>();
  const sameWhenFilled: string[] = [];
  const marks = new Map<string, Marks>();
  for (const names of chunks([...plaintexts.keys()], SLICE)) {
    const view = await ClientView.within(tx, client, includes);
    await view.load(names);
    for (const name of names) {
      const held = view.get(name);
      const given = plaintexts.get(name);
      const asWritten = held && isSameValue(held.opened, { plaintext: given });
      const same = asWritten && (Boolean(held.row.template) || !chosen.has(name));
      const asFilled = !asWritten && !chosen.has(name) && held?.row.template && view.valuePlaintext(name) === given;
      if (held) marks.set(name, view.marksOf(held));
      if (asFilled) sameWhenFilled.push(name);
      states.set(name, same || asFilled ? 'unchanged' : held ? 'changed' : 'added');
    }
    for (const { row } of view.heldFor(names)) if (row.template) partsOf.set(row.name, view.partsOf(row.name));
  }

  // A template whose part the file changes would no longer give what the file says.
  const known = new Map<string, boolean>();
  function changes(name: string): boolean {
    if (!known.has(name)) known.set(name, states.get(name) === 'changed' || (partsOf.get(name) ?? []).some(changes));
    return known.get(name) === true;
  }
  for (const name of sameWhenFilled.filter(changes)) states.set(name, 'changed');

  const result: Record<State, string[]> = { added: [], changed: [], unchanged: [] };
  for (const [name, state] of states) result[state].push(name);
  const untemplated = result.changed.filter((name) => marks.get(name)?.template && !chosen.has(name));
  const overriding = result.changed.filter((name) => marks.get(name)?.from);
  return { ...result, ...(untemplated.length > 0 && { untemplated }), ...(overriding.length > 0 && { overriding }) };
}
