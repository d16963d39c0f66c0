import { KeywardError } from '@/lib/base/errors';
import { someNames } from '@/lib/base/text';
import { applyChanges } from '@/lib/operations/changes/apply-changes';
import { withIncluders, withTemplates } from '@/lib/operations/changes/check-templates';
import { requireIncludes } from '@/lib/operations/secrets/includes';
import { markSensitive } from '@/lib/operations/values/set-sensitive';
import type { ClientRef, ImportChoices, ImportResult } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { reloadClient } from '@/lib/store/rights/find-client';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { rehearse, write } from '@/lib/store/write';
import { compareImport } from './compare-import';
import { offerSettings } from './offer-settings';
import { offerTemplates, withoutTemplates } from './offer-templates';

interface Import extends ClientRef, ImportChoices {
  bytes: Uint8Array;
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

/** All or nothing, as one change. A dry run gives the same result and stores nothing. */
export async function importSecrets(
  store: Store,
  caller: Caller,
  { client: clientName, bytes, dryRun, templates = false, markSettings = false, expectedRevision, ...choices }: Import,
): Promise<ImportResult> {
  const client = await allowOnClient(store, caller, 'secret.import', about.client(clientName));
  const found = await store.readFile(bytes, choices);
  const { plaintexts, ...told } = found;
  return (dryRun ? rehearse : write)(store, async (tx) => {
    const { revision } = await reloadClient(tx.orm, client);
    if (expectedRevision && expectedRevision !== revision) throw await hasMoved(tx, client, expectedRevision);
    const includes = await requireIncludes(tx, client);
    const offered = await offerTemplates(tx, [client, ...includes], plaintexts);
    const chosen = new Set(chosenOf(offered, templates));
    const compared = await compareImport(tx, [client, includes], plaintexts, chosen);
    const { added, changed, unchanged } = compared;
    const result = { ...compared, comparedWith: revision, ...told, warnings: withoutTemplates(found, chosen) };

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
    await markSensitive(tx, caller, client, chosenOf(settings, markSettings), false);
    const details = { added, changed, unchanged: unchanged.length };
    tx.record(caller, { action: 'secret.import', ...about.client(clientName), details });
    return { ...result, ...(offered.length > 0 && { templates: offered }), ...(settings.length > 0 && { settings }) };
  });
}
