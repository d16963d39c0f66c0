import { KeywardError } from '@/lib/base/errors';
import { someNames } from '@/lib/base/text';
import { applyChanges, type Change } from '@/lib/operations/changes/apply-changes';
import { meetsTemplates } from '@/lib/operations/changes/check-templates';
import { findWrittenBack } from '@/lib/operations/personal/written-back';
import { proposeChange } from '@/lib/operations/proposals/propose-change';
import { refuseUnread } from '@/lib/operations/protection/require-second-person';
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
import { compareImport, compareNames } from './compare-import';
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
  /** It waits for approval. Marks need none, so a proposal has no part in them. */
  propose?: boolean;
  note?: string;
  /** The caller may not read the client. */
  blind?: boolean;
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

/** Stores what was read from a file in one client, as one change or one proposal. */
export async function storeFound(
  store: Store,
  tx: Transaction,
  caller: Caller,
  [client, found]: [KnownClient, FoundSecrets],
  { dryRun, templates = false, markSettings = false, expectedRevision, propose, note, blind }: Storing,
): Promise<ImportResult> {
  const { revision } = await reloadClient(tx.orm, client);
  if (expectedRevision && expectedRevision !== revision) throw await hasMoved(tx, client, expectedRevision);
  if (blind && !propose && !tx.isRehearsal)
    await refuseUnread(tx, caller, { client, action: 'secret.import', names: [] });
  const includes = await requireIncludes(tx, client);
  const leftOut = blind ? new Set<string>() : await findWrittenBack(tx, caller, [client, includes], found.plaintexts);
  const plaintexts = new Map([...found.plaintexts, ...found.templates].filter(([name]) => !leftOut.has(name)));
  const references = [...found.templates.keys()].filter((name) => plaintexts.has(name));
  const offered = (await offerTemplates(tx, [client, ...includes], plaintexts)).filter(
    (name) => !found.templates.has(name),
  );
  const chosen = new Set([...references, ...chosenOf(offered, templates)]);
  const compared = blind
    ? await compareNames(tx, client, [...plaintexts.keys()])
    : await compareImport(tx, [client, includes], plaintexts, chosen);
  const { added, changed, unchanged } = compared;

  const result = {
    ...compared,
    comparedWith: revision,
    warnings: withoutTemplates(found, chosen),
    ...(found.source && { source: found.source }),
    ...(found.set && { set: found.set }),
    ...unlessEmpty({ templates: offered, references, leftOut: [...leftOut] }),
  };
  const writes = [...added, ...changed].map((name) => ({
    name,
    plaintext: plaintexts.get(name) ?? '',
    template: chosen.has(name),
    details: { via: 'import' },
  }));
  const change: Change = { client, kind: 'import', partOf: 'secret.import', note, writes };
  if (propose) {
    const isNew = new Set(added);
    const noted = writes.map((one) => ({ ...one, note: isNew.has(one.name) ? found.notes.get(one.name) : undefined }));
    const { proposal } = await proposeChange(tx, caller, { ...change, writes: noted });
    return { ...result, ...(proposal && { proposal }) };
  }

  const settings = await offerSettings(tx, client, plaintexts, [...added, ...changed]);
  if (!dryRun || (await meetsTemplates(tx, client, writes))) await applyChanges(store, tx, caller, change);
  const notes = await fillNotes(tx, client, found.notes, [...added, ...changed]);
  await markSensitive(tx, caller, client, chosenOf(settings, markSettings), false);
  const details = { added, changed, unchanged: unchanged.length, notes: notes.length || undefined };
  tx.record(caller, { action: 'secret.import', ...about.client(client.name), details });
  return { ...result, ...unlessEmpty({ settings, notes }) };
}
