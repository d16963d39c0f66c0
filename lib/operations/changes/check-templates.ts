import { chunks } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { ClientView } from '@/lib/operations/secrets/client-view';
import { includersOf, readIncludes } from '@/lib/operations/secrets/includes';
import type { VersionRow } from '@/lib/operations/secrets/versions';
import { noteFillings } from '@/lib/operations/values/note-fillings';
import { scopeOf } from '@/lib/pure/access';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { Fault, Written } from '@/lib/pure/template';
import type { Sql } from '@/lib/store/db/database';
import { among, indexedBy, where } from '@/lib/store/db/sql';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Caller } from '@/lib/store/rights/caller';
import { shownName } from '@/lib/store/rights/find-client';
import { reaches, reachOf } from '@/lib/store/rights/reach';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { findTogether, TooMuchTogether } from './find-together';

export function describeFault({ fault, names }: Fault): string {
  const shown = names.map(shownName);
  const last = shown.at(-1);
  const path = shown.join(' → ');
  return {
    syntax: `The template ${last} has a \${ that starts no \${NAME} or \${NAME|url}. Write $\${ for a plain \${.`,
    missing: `The template ${shown.at(-2)} needs ${last}, which would be missing.`,
    cycle: `Templates would form a cycle: ${path}.`,
    'too deep': `Templates would nest more than ${LIMITS.templateDepth} deep: ${path}.`,
    'too large': `The template ${last} would give more than 256 KiB, the limit of a value.`,
    'too many': `With ${last}, the templates would pass 10 MiB together, the limit for one client.`,
  }[fault];
}

/** The names of each client's own templates. */
async function templatesOf(sql: Sql, clients: KnownClient[]): Promise<Map<string, string[]>> {
  const found = new Map(clients.map(({ id }) => [id, [] as string[]]));
  for (const ids of chunks([...found.keys()], 500)) {
    const [conditions, parameters] = where(
      ['v.template = ? AND s.deleted_at IS NULL', true],
      among('v.client_id', ids),
    );
    // CROSS JOIN makes SQLite start from the few templates, and not from all of a client's secrets.
    const rows = await sql.all<{ id: string; name: string }>(
      `SELECT v.client_id AS id, v.name FROM client_secrets v ${indexedBy(sql, 'client_secrets_template_client_id_idx')}
       CROSS JOIN secrets s ${conditions} AND s.client_id = v.client_id AND s.name = v.name AND s.version = v.version`,
      parameters,
    );
    for (const { id, name } of rows) found.get(id)?.push(name);
  }
  return found;
}

interface Affected {
  client: KnownClient;
  includes: KnownClient[];
  templates: string[];
}

/** A change to a client reaches these. */
const withIncluders = async (tx: Transaction, changed: KnownClient): Promise<KnownClient[]> => [
  changed,
  ...(await includersOf(tx, changed)),
];

/** Those of these clients that have templates, their own or included. */
async function withTemplates(tx: Transaction, clients: KnownClient[]): Promise<Affected[]> {
  const includesOf = await readIncludes(tx, clients);
  const homesOf = (client: KnownClient): KnownClient[] => [client, ...includesOf(client.id).clients];
  const templates = await templatesOf(tx.sql, clients.flatMap(homesOf));
  return clients
    .map((client) => ({
      client,
      includes: includesOf(client.id).clients,
      templates: [...new Set(homesOf(client).flatMap(({ id }) => templates.get(id) ?? []))].sort(),
    }))
    .filter((affected) => affected.templates.length > 0);
}

/** Only a template can refuse a change that has been planned, so without any a dry run is spared the writing. */
export async function meetsTemplates(tx: Transaction, client: KnownClient, writes: Written[]): Promise<boolean> {
  if (writes.some(({ template }) => template)) return true;
  return (await withTemplates(tx, await withIncluders(tx, client))).length > 0;
}

/** What a transaction has just done to a client. With no `names`, its includes have changed. */
export interface Touched {
  client: KnownClient;
  names?: Set<string>;
  writtenTemplates?: Set<string>;
}

/** How many clients are checked side by side. */
const TOGETHER = 100;

/** Where their values are too large to hold at once, they are loaded one by one. */
async function* loadedViews(tx: Transaction, group: Affected[]): AsyncGenerator<[ClientView<VersionRow>, Affected]> {
  const finder = findTogether(tx);
  const loads = await Promise.allSettled(
    group.map(async ({ client, includes, templates }) => {
      const view = ClientView.over(tx, client, finder([client, ...includes.toReversed()]));
      await view.load(templates);
      return view;
    }),
  );
  for (const [at, load] of loads.entries()) {
    const affected = group[at] as Affected;
    if (load.status === 'fulfilled') yield [load.value, affected];
    else if (load.reason instanceof TooMuchTogether) {
      const view = await ClientView.within(tx, affected.client, affected.includes);
      await view.load(affected.templates);
      yield [view, affected];
    } else throw load.reason;
  }
}

/** Fills in every template of these clients, and notes what each gives. `onFault` may throw. */
export async function fillTemplates(
  tx: Transaction,
  clients: KnownClient[],
  onFault?: (client: KnownClient, fault: Fault) => Promise<void>,
): Promise<void> {
  const fillings = await noteFillings(tx, clients);
  for (const group of chunks(await withTemplates(tx, clients), TOGETHER))
    for await (const [view, { client, templates }] of loadedViews(tx, group)) {
      for (const name of templates) {
        const filled = view.fillPlaintext(name);
        if ('fault' in filled) await onFault?.(client, filled);
      }
      await fillings.see(view, templates);
    }
  await fillings.finish();
}

/** Ends the transaction unless every template can still be filled in, in that client and in all that include it. */
export async function checkTemplates(store: Store, tx: Transaction, caller: Caller, touched: Touched): Promise<void> {
  await fillTemplates(tx, await withIncluders(tx, touched.client), async (client, fault) => {
    // A name that was lost to damage in the database must not stand in the way of every other change.
    if (fault.fault === 'missing' && fault.names.every((other) => touched.names?.has(other) === false)) return;
    throw await refusal(store, caller, touched, client, fault);
  });
}

async function refusal(
  store: Store,
  caller: Caller,
  touched: Touched,
  client: KnownClient,
  fault: Fault,
): Promise<KeywardError> {
  const ownNames = fault.names.filter((name) => touched.names?.has(name));
  if (client.id === touched.client.id && ownNames.some((name) => touched.writtenTemplates?.has(name)))
    return new KeywardError('invalid_input', `${describeFault(fault)} Nothing was changed.`, { field: 'value' });
  // The caller's grants were read before the transaction began.
  if (reaches(await reachOf(store, caller, 'client.view'), scopeOf(client)))
    return new KeywardError(
      'conflict',
      `This would break ${client.name}. ${describeFault(fault)} Nothing was changed.`,
    );
  const because = ownNames.length > 0 ? `The change to ${ownNames.join(', ')}` : 'This change';
  return new KeywardError(
    'conflict',
    `${because} would break a template of a client that includes ${touched.client.name}, and that you cannot see. Nothing was changed. Ask an admin.`,
  );
}
