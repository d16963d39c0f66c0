import { chunks } from '@/lib/base/async';
import { REFERENCE } from '@/lib/pure/formats/doubts';
import type { FoundSecrets } from '@/lib/pure/formats/entries';
import type { ClientRef, ImportChoices, ImportResult, ImportWarning } from '@/lib/pure/schemas/secrets';
import { namesIn } from '@/lib/pure/template';
import { allowOnClient } from '@/lib/store/allow';
import type { Caller } from '@/lib/store/caller';
import { about } from '@/lib/store/chain/event';
import { reloadClient, type KnownClient } from '@/lib/store/find-client';
import type { Store } from '@/lib/store/store';
import { rehearse, write, type Transaction } from '@/lib/store/write';
import { applyChanges } from './apply-changes';
import { findAffected } from './check-templates';
import { ClientView, SLICE } from './client-view';
import { requireIncludes } from './includes';
import { walkNames } from './walk-names';

interface Import extends ClientRef, ImportChoices {
  bytes: Uint8Array;
  dryRun: boolean;
  /** Which of the offered values become templates: these, or all. */
  templates?: string[] | boolean;
}

type Plaintexts = FoundSecrets['plaintexts'];

/** The values that name another secret of the file, and none that the client would lack. */
async function offerTemplates(tx: Transaction, homes: KnownClient[], plaintexts: Plaintexts): Promise<string[]> {
  const offered: string[] = [];
  let stored: Set<string> | undefined;
  for (const [name, plaintext] of plaintexts) {
    const parts = plaintext.includes('${') ? namesIn(plaintext) : [];
    const others = parts.filter((part) => !plaintexts.has(part));
    if (others.length === parts.length || parts.includes(name)) continue;
    if (others.length > 0 && !stored) {
      stored = new Set();
      for await (const names of walkNames(tx.sql, homes, {}, 10_000)) for (const one of names) stored.add(one);
    }
    if (others.every((part) => stored?.has(part))) offered.push(name);
  }
  return offered;
}

/**
 * A secret that a reader gets just so already is left alone. So importing a client's own export turns no template into
 * text, and overrides no included value.
 */
async function compare(
  viewOf: () => Promise<ClientView>,
  plaintexts: Plaintexts,
  chosen: Set<string>,
): Promise<Pick<ImportResult, 'added' | 'changed' | 'unchanged'>> {
  const states = new Map<string, 'added' | 'changed' | 'unchanged'>();
  const filledFrom = new Map<string, string[]>();
  for (const names of chunks([...plaintexts.keys()], SLICE)) {
    const view = await viewOf();
    await view.load(names);
    for (const name of names) {
      const [held, given] = [view.get(name), plaintexts.get(name)];
      const asWritten = held && 'plaintext' in held.opened && held.opened.plaintext === given;
      const same = asWritten && (Boolean(held.row.template) || !chosen.has(name));
      const asFilled = !asWritten && !chosen.has(name) && held?.row.template && view.valuePlaintext(name) === given;
      if (asFilled)
        filledFrom.set(
          name,
          view.heldFor([name]).map(({ row }) => row.name),
        );
      states.set(name, same || asFilled ? 'unchanged' : held ? 'changed' : 'added');
    }
  }
  // A template whose part the file changes would no longer give what the file says.
  for (const [name, parts] of filledFrom)
    if (parts.some((part) => states.get(part) === 'changed')) states.set(name, 'changed');
  const namesThatAre = (state: string): string[] => [...states.keys()].filter((name) => states.get(name) === state);
  return { added: namesThatAre('added'), changed: namesThatAre('changed'), unchanged: namesThatAre('unchanged') };
}

/** A template is not "kept as written". A warning that stands for several goes only if it is true of none. */
function withoutTemplates({ warnings, plaintexts }: FoundSecrets, chosen: Set<string>): ImportWarning[] {
  const othersRefer = [...plaintexts].some(([name, plaintext]) => !chosen.has(name) && plaintext.includes('$'));
  return warnings.filter(
    ({ name, message }) => !(chosen.has(name) && (othersRefer ? message === REFERENCE : message.startsWith(REFERENCE))),
  );
}

/** All or nothing, as one change. A dry run gives the same result and stores nothing. */
export async function importSecrets(
  store: Store,
  caller: Caller,
  { client: clientName, bytes, dryRun, templates = false, ...choices }: Import,
): Promise<ImportResult> {
  const client = await allowOnClient(store, caller, 'secret.import', about.client(clientName));
  const found = await store.readFile(bytes, choices);
  const { plaintexts, ...told } = found;
  return (dryRun ? rehearse : write)(store, async (tx) => {
    await reloadClient(tx.orm, client);
    const includes = await requireIncludes(tx, client);
    const offered = await offerTemplates(tx, [client, ...includes], plaintexts);
    const wanted = new Set(templates === true ? offered : templates || []);
    const chosen = new Set(offered.filter((name) => wanted.has(name)));
    const { added, changed, unchanged } = await compare(
      () => ClientView.within(tx, client, includes),
      plaintexts,
      chosen,
    );
    const result = { added, changed, unchanged, ...told, warnings: withoutTemplates(found, chosen) };

    // Only a template can be refused from here on, so without any a dry run is spared the writing.
    if (!dryRun || chosen.size > 0 || (await findAffected(tx, client)).length > 0) {
      const writes = [...added, ...changed].map((name) => ({
        ...{ name, plaintext: plaintexts.get(name) ?? '', template: chosen.has(name) },
        details: { via: 'import' },
      }));
      await applyChanges(store, tx, caller, { client, kind: 'import', writes });
    }
    const details = { added, changed, unchanged: unchanged.length };
    tx.record(caller, { action: 'secret.import', ...about.client(clientName), details });
    return offered.length > 0 ? { ...result, templates: offered } : result;
  });
}
