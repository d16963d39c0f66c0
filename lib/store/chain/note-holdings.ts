import { chunks } from '@/lib/base/async';
import { pace } from '@/lib/base/pace';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import type { Sql, SqlTime } from '@/lib/store/db/database';
import { insertRows, MOST_UNITED, repeated, unlessThere } from '@/lib/store/db/sql';
import { digestOf, NO_VALUE, unknownDigest } from '@/lib/store/keyring/digests';
import type { Keyring } from '@/lib/store/keyring/keyring';
import { openPlaintext, secretContext, type VersionPlace } from '@/lib/store/keyring/seal-value';
import { detailsOf, secretNameOf, type StoredEvent } from './event';
import { type Place, withRealNames } from './recorded-names';

// Like holders, holdings follow from events alone. They are never forgotten, since a value outlives its secret.

interface Parts {
  sql: Sql;
  keyring: Keyring;
}

/** A version as an event names it. */
export interface Got extends Place {
  version: number;
  actor: string;
  at: SqlTime;
  wrote: boolean;
}

interface Version extends VersionPlace {
  id: string;
  digest: string | null;
  createdAt: SqlTime;
}

/** For old events: whether this is the version that was meant, and not a later one of a name that was used again. */
type Fits = (version: Version, got: Got) => boolean;

const COLUMNS = ['id', 'actor', 'digest', 'client', 'name', 'version', 'at', 'wrote'];
const keyOf = ({ client, name, version }: Place & { version: number }): string => `${client}/${name}/${version}`;

const ONE_VERSION = `SELECT c.name AS client, v.id, v.client_id AS "clientId", v.name, v.version, v.template, v.digest,
  v.created_at AS "createdAt" FROM clients c JOIN client_secrets v ON v.client_id = c.id
  WHERE c.name = ? AND v.name = ? AND v.version = ?`;

async function findVersions(sql: Sql, wanted: (Place & { version: number })[]): Promise<Map<string, Version>> {
  const found = new Map<string, Version>();
  for (const some of chunks([...new Map(wanted.map((one) => [keyOf(one), one])).values()], MOST_UNITED)) {
    const parameters = some.flatMap(({ client, name, version }) => [client, name, version]);
    for (const row of await sql.all<Version & Place>(repeated(ONE_VERSION, some.length), parameters))
      found.set(keyOf(row), row);
    await pace(true);
  }
  return found;
}

/** A version that is no longer stored is held all the same, as a value that is not known. */
export async function storeHoldings(sql: Sql, gots: Got[], fits: Fits = () => true): Promise<void> {
  const versions = await findVersions(sql, gots);
  const holdings = gots.map((got) => {
    const stored = versions.get(keyOf(got));
    const known = stored && fits(stored, got) ? stored : undefined;
    const source = known?.id ?? sha256Hex(keyOf(got)).slice(0, 32);
    return { ...got, id: `${source}/${got.actor}`, digest: known?.digest ?? unknownDigest(source) };
  });
  await insertHoldings(sql, holdings);
}

/** Of several with one id, the first stays. */
export function insertHoldings(sql: Sql, holdings: (Got & { id: string; digest: string })[]): Promise<void> {
  const rows = holdings
    .filter(({ digest }) => digest !== NO_VALUE)
    .map(({ id, actor, digest, client, name, version, at, wrote }) => [
      id,
      actor,
      digest,
      client,
      name,
      version,
      new Date(at),
      wrote || null,
    ]);
  return insertRows(sql, 'holdings', COLUMNS, rows, unlessThere(sql));
}

/** The digest of a short value depends on its name, so those who hold it under the old name get it under the new. */
async function followRenaming({ sql, keyring }: Parts, renamed: Got, formerName: string, fits?: Fits): Promise<void> {
  const [version] = (await findVersions(sql, [renamed])).values();
  if (!version) return;
  const [row] = await sql.all<{ value: string }>('SELECT value FROM client_secrets WHERE id = ?', [version.id]);
  const opened = openPlaintext(keyring, row?.value ?? '', secretContext(version));
  const former = 'plaintext' in opened && digestOf(keyring, formerName, opened.plaintext);
  if (!former || former === version.digest) return;
  const holders = await sql.all<{ actor: string }>('SELECT DISTINCT actor FROM holdings WHERE digest = ?', [former]);
  await storeHoldings(
    sql,
    holders.map(({ actor }) => ({ ...renamed, actor, wrote: false })),
    fits,
  );
}

const ACTIONS = new Set(['secret.read', 'secret.write', 'secret.restore']);

/** Takes events in their order. */
export async function noteHoldings(parts: Parts, events: StoredEvent[], fits?: Fits): Promise<void> {
  const { sql } = parts;
  const gots: Got[] = [];
  const renamings: [Got, string][] = [];
  for (const event of events) {
    const { action, actor, client, at } = event;
    if (!client || event.outcome !== 'success' || !ACTIONS.has(action)) continue;
    const { version, via, renamedFrom } = detailsOf(event);
    if (typeof version !== 'number') continue;
    const got = { client, name: secretNameOf(event), version, actor, at, wrote: action === 'secret.write' };
    if (actor.includes(':') && (got.wrote || (action === 'secret.read' && via !== 'copy'))) gots.push(got);
    if (typeof renamedFrom === 'string') renamings.push([got, renamedFrom]);
  }
  await storeHoldings(sql, await withRealNames(sql, gots), fits);
  for (const [got, formerName] of renamings)
    for (const renamed of await withRealNames(sql, [got])) await followRenaming(parts, renamed, formerName, fits);
}
