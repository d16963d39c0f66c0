import { KeywardError } from '@/lib/base/errors';
import { insertClient } from '@/lib/operations/clients/create-client';
import { whyNotPersonal } from '@/lib/operations/personal/allow-personal';
import { digestsNow } from '@/lib/operations/values/digests-now';
import type { FoundSecrets } from '@/lib/pure/formats/entries';
import type { FilesImport, FilesPlan } from '@/lib/pure/schemas/file-imports';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { allowSomewhere } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { rehearse, write } from '@/lib/store/write';
import { findTargets, type Target } from './find-targets';
import { comparePersonal, storeAsPersonal } from './import-personal';
import { readTogether, sortFiles } from './sort-files';
import { storeFound } from './store-found';

type Read = Target & { found: FoundSecrets & { plainNames: string[] }; own: FoundSecrets };

interface Scene {
  store: Store;
  tx: Transaction;
  caller: Caller;
  input: FilesImport;
}

const namesOf = (files: { name: string }[]): string[] => files.map(({ name }) => name);

async function create({ tx, caller, input: { project } }: Scene, { name, environment }: Read): Promise<KnownClient> {
  const client = await insertClient(tx, caller, { name, project, environment });
  if (client) return client;
  throw new KeywardError('version_conflict', `A client named ${name} has just been created. Nothing was imported.`);
}

async function storeShared(
  { store, tx, caller, input }: Scene,
  target: Read,
  client: KnownClient,
  plainNames: string[],
): Promise<FilesPlan['environments'][number]> {
  const { templates, markSettings, expectedRevisions = {} } = input;
  const { proposed, blind } = target;
  const expectedRevision = new Map(Object.entries(expectedRevisions)).get(client.name);
  // A dry run writes too, since the personal values are compared with what it has stored.
  const storing = { dryRun: false, templates, markSettings, expectedRevision, propose: Boolean(proposed), blind };
  const result = await storeFound(store, tx, caller, [client, target.found], storing);
  const has = (await digestsNow(tx, [client], plainNames))(client.id);
  const added = new Set(result.added);
  return {
    ...{ client: client.name, environment: client.environment ?? '', created: !target.client },
    ...result,
    ...(proposed && { proposed }),
    files: namesOf(target.shared),
    lacks: plainNames.filter((name) => !has.has(name) && !added.has(name)),
  };
}

async function storeLocal(
  { tx, caller, input: { personal: stored } }: Scene,
  { name, local, own: { plaintexts, warnings } }: Read,
  client: KnownClient | undefined,
): Promise<FilesPlan['personal'][number]> {
  const plan = { client: name, files: namesOf(local), warnings, stored };
  if (!client || caller.kind !== 'user') return { ...plan, added: [...plaintexts.keys()], changed: [], unchanged: [] };
  const owner = { userId: caller.id, clientId: client.id };
  const compared = stored
    ? await storeAsPersonal(tx, caller, [client, owner], plaintexts)
    : await comparePersonal(tx, [client, owner], plaintexts);
  return { ...plan, ...compared };
}

/** A repository's files become the environments of a project, all or none. A dry run gives the same plan. */
export async function importFiles(store: Store, caller: Caller, input: FilesImport): Promise<FilesPlan> {
  const { stages, skipped } = sortFiles(input, whyNotPersonal(caller));
  const isLocalOnly = stages.length > 0 && stages.every(({ shared }) => shared.length === 0);
  await allowSomewhere(
    store,
    caller,
    isLocalOnly ? 'personal.write' : input.propose ? 'proposal.create' : 'secret.import',
  );
  if (stages.length === 0) {
    const reasons = skipped.map(({ file, reason }) => `\n${file}: ${reason}`).join('');
    throw new KeywardError('invalid_input', `No file has values to import.${reasons}`);
  }
  const targets: Read[] = [];
  for (const target of await findTargets(store, caller, input, stages))
    targets.push({
      ...target,
      found: await readTogether(store, target.shared),
      own: await readTogether(store, target.local),
    });
  const count = targets.reduce((sum, { found, own }) => sum + found.plaintexts.size + own.plaintexts.size, 0);
  if (count > LIMITS.importSecrets)
    throw new KeywardError(
      'too_large',
      'An import is limited to 10,000 secrets in all its files. Nothing was imported.',
    );
  const plainNames = targets.flatMap(({ found }) => found.plainNames);

  return (input.dryRun ? rehearse : write)(store, async (tx) => {
    const scene = { store, tx, caller, input };
    const plan: FilesPlan = { environments: [], personal: [], skipped };
    for (const target of targets) {
      const isShared = target.shared.length > 0;
      const client = target.client ?? (isShared || input.personal ? await create(scene, target) : undefined);
      if (client && (isShared || !target.client))
        plan.environments.push(await storeShared(scene, target, client, plainNames));
      if (target.local.length > 0) plan.personal.push(await storeLocal(scene, target, client));
    }
    return plan;
  });
}
