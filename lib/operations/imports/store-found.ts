import { KeywardError } from '@/lib/base/errors';
import { someNames } from '@/lib/base/text';
import { applyChanges } from '@/lib/operations/changes/apply-changes';
import { withIncluders, withTemplates } from '@/lib/operations/changes/check-templates';
import { findWrittenBack } from '@/lib/operations/personal/written-back';
import { requireIncludes } from '@/lib/operations/secrets/includes';
import { markSensitive } from '@/lib/operations/values/set-sensitive';
import type { FoundSecrets } from '@/lib/pure/formats/entries';
import type { ImportResult } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Caller } from '@/lib/store/rights/caller';
import { reloadClient } from '@/lib/store/rights/find-client';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { compareImport } from './compare-import';
import { fillNotes } from './fill-notes';
import { offerSettings } from './offer-settings';
import { offerTemplates, withoutTemplates } from './offer-templates';

export interface Storing {
  /** The transaction will be taken back, and nothing in it looks at the values afterwards. */
  dryRun: boolean;
  /** Which of the offered values become templates: these, or all. */
  templates?: string[] | boolean;
  /** Which of the offered settings are marked as not sensitive, likewise. */
  markSettings?: string[] | boolean;
  /** What a dry run was compared with. */
  expectedRevision?: number;
}

async function hasMoved({ orm }: Transaction, client: KnownClient, since: number): Promise<KeywardError> {
  const where = { clientId: client.id, revision: { gt: since } };
  const names = (await orm.secret.findMany({ where, orderBy: { name: 'asc' }, take: 1000 })).map(({ name }) => name);
  const what = someNames(names) || 'what it includes';
  return new KeywardError(
    'version_conflict',
    `${client.name} has changed since the preview: ${what}. Nothing was imported.`,
  );
}

function chosenOf(offered: string[], choice: string[] | boolean): string[] {
  const wanted = new Set(choice === true ? offered : choice || []);
  return offered.filter((name) => wanted.has(name));
}

const unlessEmpty = (lists: Record<string, string[]>): object =>
  Object.fromEntries(Object.entries(lists).filter(([, names]) => names.length > 0));

/** Stores what was read from a file in one client, as one change. */
export async function storeFound(
  store: Store,
  tx: Transaction,
  caller: Caller,
  [client, found]: [KnownClient, FoundSecrets],
  { dryRun, templates = false, markSettings = false, expectedRevision }: Storing,
): Promise<ImportResult> {
  const { revision } = await reloadClient(tx.orm, client);
  if (expectedRevision && expectedRevision !== revision) throw await hasMoved(tx, client, expectedRevision);
  const includes = await requireIncludes(tx, client);
  const leftOut = await findWrittenBack(tx, caller, [client, includes], found.plaintexts);
  const plaintexts = new Map([...found.plaintexts, ...found.templates].filter(([name]) => !leftOut.has(name)));
  const references = [...found.templates.keys()].filter((name) => plaintexts.has(name));
  const offered = (await offerTemplates(tx, [client, ...includes], plaintexts)).filter(
    (name) => !found.templates.has(name),
  );
  const chosen = new Set([...references, ...chosenOf(offered, templates)]);
  const compared = await compareImport(tx, [client, includes], plaintexts, chosen);
  const { added, changed, unchanged } = compared;

  const settings = await offerSettings(tx, client, plaintexts, [...added, ...changed]);
  // Only a template can be refused from here on, so without any a dry run is spared the writing.
  if (!dryRun || chosen.size > 0 || (await withTemplates(tx, await withIncluders(tx, client))).length > 0) {
    const writes = [...added, ...changed].map((name) => ({
      name,
      plaintext: plaintexts.get(name) ?? '',
      template: chosen.has(name),
      details: { via: 'import' },
    }));
    await applyChanges(store, tx, caller, { client, kind: 'import', partOf: 'secret.import', writes });
  }
  const notes = await fillNotes(tx, client, found.notes, [...added, ...changed]);
  await markSensitive(tx, caller, client, chosenOf(settings, markSettings), false);
  const details = { added, changed, unchanged: unchanged.length, notes: notes.length || undefined };
  tx.record(caller, { action: 'secret.import', ...about.client(client.name), details });
  return {
    ...compared,
    comparedWith: revision,
    warnings: withoutTemplates(found, chosen),
    ...(found.source && { source: found.source }),
    ...(found.set && { set: found.set }),
    ...unlessEmpty({ templates: offered, settings, references, notes, leftOut: [...leftOut] }),
  };
}
