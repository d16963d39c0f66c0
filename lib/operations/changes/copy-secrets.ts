import type { z } from 'zod';
import { chunks } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { someNames } from '@/lib/base/text';
import { proposeChange } from '@/lib/operations/proposals/propose-change';
import { ClientView, SLICE, type Held } from '@/lib/operations/secrets/client-view';
import { findHeads, noSuchSecret, requireVersion } from '@/lib/operations/secrets/find';
import { requireIncludes } from '@/lib/operations/secrets/includes';
import { recordingFailure, recordReads } from '@/lib/operations/secrets/release';
import { walkNames } from '@/lib/operations/secrets/walk-names';
import type { ChangeOrProposal, copying, CopyResult } from '@/lib/pure/schemas/changes';
import { LIMITS } from '@/lib/pure/schemas/limits';
import { about } from '@/lib/store/chain/event';
import { isSameValue, requirePlaintext } from '@/lib/store/keyring/seal-value';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { allowOnClient, mayCompare } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { reloadClient } from '@/lib/store/rights/find-client';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { rehearse, write } from '@/lib/store/write';
import { applyChanges, type Change, type Write } from './apply-changes';
import { countMoved } from './take-stored';

/** All the names that these clients store, if one change can hold them. */
export async function allNames(tx: Transaction, clients: KnownClient[]): Promise<string[]> {
  for await (const names of walkNames(tx.sql, clients, {}, LIMITS.importSecrets + 1)) {
    if (names.length <= LIMITS.importSecrets) return names;
    throw new KeywardError('too_large', 'A change is limited to 10,000 secrets. Name the ones to copy.');
  }
  return [];
}

/**
 * The writes that copy secrets as they were written, where `wanted` says so. A copy gives a value to other readers, so
 * it is a read in the history of its home.
 */
export async function takeCopiesPlaintext(
  tx: Transaction,
  caller: Caller,
  origin: KnownClient,
  names: string[],
  wanted = (held: Held[]): Held[] | Promise<Held[]> => held,
): Promise<Write[]> {
  const includes = await requireIncludes(tx, origin);
  const counted = countMoved();
  const writes: Write[] = [];
  for (const some of chunks(names, SLICE)) {
    const view = await ClientView.within(tx, origin, includes);
    await view.loadWritten(some);
    const missing = some.find((name) => !view.get(name));
    if (missing) throw noSuchSecret({ client: origin.name, name: missing });
    const held = await wanted(some.flatMap((name) => view.get(name) ?? []));
    await recordReads(tx, caller, view, held, { label: 'Nothing was copied: ', via: () => 'copy' });
    for (const { home, row, opened } of held) {
      const value = counted({ plaintext: requirePlaintext(opened, row.name), template: Boolean(row.template) });
      const note = (home.id === origin.id && row.note) || undefined;
      const stored = { client: home.name, name: row.name, version: row.version };
      writes.push({ name: row.name, ...value, note, details: { via: 'copy' }, origin: stored });
    }
  }
  return writes;
}

function isSame(left: Held, right: Held): boolean {
  return isSameValue(left.opened, right.opened) && Boolean(left.row.template) === Boolean(right.row.template);
}

const isEmpty = ({ opened }: Held): boolean => 'plaintext' in opened && opened.plaintext === '';

export async function allowCopying(store: Store, caller: Caller, from: string, to: string): Promise<KnownClient> {
  const origin = await allowOnClient(store, caller, 'secret.export', about.client(from));
  if (from === to) throw new KeywardError('invalid_input', 'Choose two different clients.', { field: 'to' });
  requireRecentSignIn(caller);
  return origin;
}

/**
 * A secret that is named fills an empty one. An empty value replaces no other, since it only holds a place. For a `blind`
 * caller, who may not read the client, every value there counts as another.
 */
export async function planCopyPlaintext(
  tx: Transaction,
  caller: Caller,
  { origin, client }: Record<'origin' | 'client', KnownClient>,
  { names, overwrite = false, blind = false }: { names?: string[]; overwrite?: boolean; blind?: boolean },
): Promise<{ writes: Write[]; unchanged: string[]; empty: string[] }> {
  const all = names ? [...new Set(names)].sort() : await allNames(tx, [origin, ...(await requireIncludes(tx, origin))]);
  const includes = await requireIncludes(tx, client);
  const found: Record<'unchanged' | 'empty' | 'differing' | 'blank', string[]> = {
    unchanged: [],
    empty: [],
    differing: [],
    blank: [],
  };
  const replaced = new Set<string>();

  function isWanted(held: Held, there: Held | undefined): boolean {
    const { name } = held.row;
    const differs = there !== undefined && ((blind && !isEmpty(there)) || !isSame(held, there));
    const replaces = differs && !isEmpty(held) && (overwrite || (names !== undefined && isEmpty(there)));
    if (isEmpty(there && !replaces ? there : held)) found.empty.push(name);
    if (replaces) replaced.add(name);
    else if (there) found.unchanged.push(name);
    if (differs && !replaces) found[isEmpty(held) ? 'blank' : 'differing'].push(name);
    return !there || replaces;
  }
  const copies = await takeCopiesPlaintext(tx, caller, origin, all, async (offered) => {
    const target = await ClientView.within(tx, client, includes);
    await target.loadWritten(offered.map(({ row }) => row.name));
    return offered.filter((held) => isWanted(held, target.get(held.row.name)));
  });
  const { unchanged, empty, differing, blank } = found;
  if (names && blank.length > 0)
    throw new KeywardError(
      'conflict',
      `${origin.name} has no value for ${someNames(blank)}, and ${client.name} has one. Nothing was copied. Leave them out.`,
    );
  if (names && differing.length > 0)
    throw new KeywardError(
      'conflict',
      `${client.name} has ${blind ? '' : 'other '}values for ${someNames(differing)}. Nothing was copied. Choose to overwrite them, or leave them out.`,
    );
  const writes = copies.map((copy) => (replaced.has(copy.name) ? { ...copy, note: undefined } : copy));
  return { writes, unchanged, empty };
}

/** Copies secrets from another client as one change. No value leaves the server. */
export async function copySecrets(store: Store, caller: Caller, input: z.output<typeof copying>): Promise<CopyResult> {
  const { dryRun, note, propose, expectedVersions = [] } = input;
  const event = { action: 'secret.copy', ...about.client(input.client) } as const;
  const client = await allowOnClient(store, caller, propose ? 'proposal.create' : event.action, event);
  const origin = await allowCopying(store, caller, input.from, client.name);
  const blind = !(await mayCompare(store, caller, client));

  return (dryRun ? rehearse : write)(store, async (tx) => {
    const { revision } = await reloadClient(tx.orm, client);
    const heads = await findHeads(
      tx.sql,
      client,
      expectedVersions.map(([name]) => name),
    );
    for (const [name, version] of expectedVersions) requireVersion({ ...input, name }, heads.get(name), version);
    const { writes, unchanged, empty } = await planCopyPlaintext(tx, caller, { origin, client }, { ...input, blind });
    const change: Change = { client, kind: 'copy', partOf: event.action, note, writes };
    const result: ChangeOrProposal = propose
      ? await proposeChange(tx, caller, change)
      : (await applyChanges(store, tx, caller, change))[0];
    const { added, changed, proposal } = result;
    if (writes.length > 0 && !propose)
      tx.record(caller, { ...event, details: { revision: result.revision, added, changed } });
    return {
      revision: dryRun ? revision : result.revision,
      added,
      changed,
      unchanged,
      ...(empty.length > 0 && { empty }),
      ...(proposal && { proposal }),
    };
  }).catch(recordingFailure(store, caller, event));
}
