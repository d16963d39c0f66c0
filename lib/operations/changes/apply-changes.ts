import { chunks } from '@/lib/base/async';
import { reached } from '@/lib/base/points';
import { updateDue } from '@/lib/operations/due/work-out-due';
import { requireSecondPerson } from '@/lib/operations/protection/require-second-person';
import { findHeads, noSuchSecret, type Heads } from '@/lib/operations/secrets/find';
import { addVersions, touchClient, type NewValue } from '@/lib/operations/secrets/versions';
import { newId } from '@/lib/pure/crypto/id';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import type { ChangedNames, ChangeResult } from '@/lib/pure/schemas/changes';
import type { VersionRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import { among, insertRows, where } from '@/lib/store/db/sql';
import type { AfterChange, SecretsChange } from '@/lib/store/kind';
import { nameOf, type Caller } from '@/lib/store/rights/caller';
import { reloadClient } from '@/lib/store/rights/find-client';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { checkTemplates } from './check-templates';

export interface Write extends NewValue {
  /** The secret's new note. */
  note?: string;
  /** The stored version from which the value was taken. */
  origin?: VersionRef;
}

/** No name stands in it twice, except that a secret may be written and then deleted. */
export interface Change extends Omit<SecretsChange, 'names'> {
  kind: 'edit' | 'import' | 'restore' | 'copy' | 'undo';
  note?: string;
  /** The event that the caller records for the whole. Each secret's own event names it, so that a webhook can send one. */
  partOf?: AuditAction;
  writes?: Write[];
  /** Deleted secrets that come back as they were. */
  revivals?: string[];
  /** The revision that it takes back. */
  undoes?: number;
  /** Who has proposed it, if the caller is approving. */
  proposedBy?: string;
}

/** What an undo needs. It is stored beside a change's lists of names. */
export interface Trail {
  /** Each secret's newest version before the change and after it. */
  versions: [name: string, before: number, after: number][];
  renamings?: Change['renamings'];
}

async function setDeleted(
  tx: Transaction,
  caller: Caller,
  { client, partOf, renamings, revision, heads }: Change & { revision: number; heads: Heads },
  names: string[],
  deleted: boolean,
): Promise<void> {
  const formerNames = new Map(renamings?.map(([from, to]) => [to, from]));
  for (const name of names) {
    const head = heads.get(name);
    if (head?.live !== deleted) throw noSuchSecret({ client: client.name, name });
    const action = deleted ? 'secret.delete' : 'secret.restore';
    const details = { version: head.version, renamedFrom: formerNames.get(name), partOf };
    tx.record(caller, { action, ...about.secret(client.name, name), details });
  }
  for (const some of chunks(names, 500)) {
    const [conditions, parameters] = where(['client_id = ?', client.id], among('name', some));
    const values = [deleted ? tx.now : null, revision, ...parameters];
    await tx.sql.run(`UPDATE secrets SET deleted_at = ?, revision = ? ${conditions}`, values);
  }
}

type Parts = Pick<Change, 'deletions' | 'revivals'> & { writes?: { name: string }[] };

export function namesOf({ writes = [], deletions = [], revivals = [] }: Parts): string[] {
  return [...writes.map(({ name }) => name), ...deletions, ...revivals];
}

/** What a change does to which names, from where they stand before it. */
export function outcomeOf({ writes = [], deletions = [], revivals = [] }: Parts, heads: Heads): ChangedNames {
  const deleted = new Set(deletions);
  const written = writes.map(({ name }) => name).filter((name) => !deleted.has(name));
  return {
    added: [...written.filter((name) => !heads.get(name)?.live), ...revivals].sort(),
    changed: written.filter((name) => heads.get(name)?.live).sort(),
    deleted: deletions.toSorted(),
  };
}

async function apply({ kinds }: Store, tx: Transaction, caller: Caller, change: Change): Promise<ChangeResult> {
  const { client, kind, note = '', writes = [], deletions = [], revivals = [], renamings } = change;
  const before = await reloadClient(tx.orm, client);
  const all = namesOf(change);
  if (all.length === 0) return { revision: before.revision, added: [], changed: [], deleted: [] };

  const afterwards: (AfterChange | undefined)[] = [];
  for (const one of kinds) afterwards.push(await one.client?.beforeChange?.(tx, caller, { ...change, names: all }));
  if (change.madeBy !== 'sources' && change.proposedBy === undefined)
    await requireSecondPerson(tx, caller, { ...change, action: change.partOf ?? 'secret.change', names: all });
  const heads = await findHeads(tx.sql, client, all);
  const revision = await touchClient(tx, client.id);
  const versions = writes.map((write) => ({
    ...write,
    details: { ...write.details, partOf: change.partOf },
    after: heads.get(write.name)?.version ?? 0,
  }));
  await addVersions(tx, caller, client, revision, versions);
  await updateDue(tx, client.id, writes, (name) => heads.get(name)?.ruled ?? false);
  for (const { name, note: text } of writes)
    if (text !== undefined)
      await tx.sql.run('UPDATE secrets SET note = ? WHERE client_id = ? AND name = ?', [text, client.id, name]);
  await setDeleted(tx, caller, { ...change, revision, heads }, deletions, true);
  await setDeleted(tx, caller, { ...change, revision, heads }, revivals, false);

  const warnings: (string | undefined)[] = [];
  for (const after of afterwards) warnings.push(await after?.());
  const warning = warnings.filter(Boolean).join(' ');

  const names = outcomeOf(change, heads);
  const newest = new Map(versions.map(({ name, after }) => [name, after + 1]));
  const trail: Trail = {
    versions: [...new Set(all)].map((name) => {
      const version = heads.get(name)?.version ?? 0;
      return [name, version, newest.get(name) ?? version];
    }),
    renamings,
  };
  const by = change.proposedBy === undefined ? nameOf(caller) : `${change.proposedBy}, approved by ${nameOf(caller)}`;
  await insertRows(
    tx.sql,
    'changes',
    ['id', 'client_id', 'revision', 'created_at', 'created_by', 'kind', 'note', 'names'],
    [[newId(), client.id, revision, tx.now, by, kind, note, JSON.stringify({ ...names, ...trail })]],
  );
  return { revision, ...names, ...(warning && { warning }) };
}

/**
 * The one way to change secrets. Each client gets one revision and one line in its history, unless nothing changes.
 * Templates are checked when all is in place, so the order within does not matter.
 */
export async function applyChanges<Changes extends Change[]>(
  store: Store,
  tx: Transaction,
  caller: Caller,
  ...changes: Changes
): Promise<{ [At in keyof Changes]: ChangeResult }> {
  const results: ChangeResult[] = [];
  for (const change of changes) results.push(await apply(store, tx, caller, change));
  for (const change of changes) {
    const writtenTemplates = new Set(change.writes?.filter(({ template }) => template).map(({ name }) => name));
    const names = new Set(namesOf(change));
    if (names.size > 0) await checkTemplates(store, tx, caller, { client: change.client, names, writtenTemplates });
  }
  reached('change: applied');
  return results as { [At in keyof Changes]: ChangeResult };
}
