import { byText } from '@/lib/base/lists';
import { pace } from '@/lib/base/pace';
import type { Reader } from '@/lib/operations/secrets/includes';
import { readingsOf } from '@/lib/pure/values/readings';
import { shortValuesIn } from '@/lib/pure/values/short-values';
import { Matcher } from '@/lib/pure/values/sketch';
import type { SecretVersion } from '@/lib/store/db/database';
import { walkColumn } from '@/lib/store/db/scan';
import { type Condition, type List, selectAmong } from '@/lib/store/db/sql';
import { digestOf, openSketches } from '@/lib/store/keyring/digests';
import { fillingsWith } from './fillings';
import type { Placed } from './places';

/** A stored value that stands in the text. */
export interface Sighting extends Placed {
  version: number;
  current: boolean;
  /** The id of the filling, if it is what a template gave. */
  filling?: string;
  lines: Set<number>;
}

interface Version extends Pick<SecretVersion, 'clientId' | 'name' | 'version'> {
  digest: string;
  sketch: string;
  newest: number | null;
}

const VERSIONS = `SELECT v.client_id AS "clientId", v.name, v.version, v.digest, v.sketch,
  (SELECT s.version FROM secrets s WHERE s.client_id = v.client_id AND s.name = v.name AND s.deleted_at IS NULL) AS newest
  FROM client_secrets v`;

function addLine(lines: Map<string, Set<number>>, key: string, line: number): void {
  lines.set(key, (lines.get(key) ?? new Set<number>()).add(line));
}

/** Of several versions of a secret with one value, the newest speaks for all. */
function sightingsOf(versions: Version[], linesOf: (version: Version) => Set<number> | undefined): Sighting[] {
  const newestLast = versions.sort((left, right) => left.version - right.version);
  const distinct = new Map(newestLast.map((row) => [`${row.clientId}/${row.name}/${row.sketch || row.digest}`, row]));
  return [...distinct.values()].flatMap((row) => {
    const lines = linesOf(row);
    return lines ? { ...row, current: row.version === row.newest, lines } : [];
  });
}

async function searchBySketch({ sql, keyring }: Reader, text: string, only: Condition): Promise<Sighting[]> {
  const matcher = new Matcher<string>();
  for (const table of ['client_secrets', 'fillings'])
    for await (const sealed of walkColumn(sql, table, 'sketch', only))
      openSketches(keyring, sealed).forEach((sketch, at) => matcher.add(sketch, sealed[at] ?? ''));
  const lines = new Map<string, Set<number>>();
  for await (const reading of readingsOf(text))
    await matcher.search(reading.bytes, (sealed, at) => addLine(lines, sealed, reading.lines[at] ?? 1));
  const found: List = ['sketch', [...lines.keys()]];
  const fillings = (await fillingsWith(sql, found, only)).sort(byText(({ inForce, id }) => `${Number(inForce)}${id}`));
  const filled = new Map(fillings.map((row) => [`${row.clientId}/${row.name}/${row.sketch}`, row]));
  return [
    ...sightingsOf(await selectAmong<Version>(sql, VERSIONS, found, only), ({ sketch }) => lines.get(sketch)),
    ...[...filled.values()].map((row) => ({
      ...row,
      current: Boolean(row.inForce),
      filling: row.id,
      lines: lines.get(row.sketch ?? '') ?? new Set<number>(),
    })),
  ];
}

async function searchByName({ sql, keyring }: Reader, text: string, only: Condition): Promise<Sighting[]> {
  const isShort: Condition = ['sketch IS NULL'];
  const names = new Set<string>();
  for await (const some of walkColumn(sql, 'client_secrets', 'name', isShort, only))
    for (const name of some) names.add(name);
  const lines = new Map<string, Set<number>>();
  const named = new Set<string>();
  for (const { name, value, line } of shortValuesIn(text, names)) {
    addLine(lines, digestOf(keyring, name, value), line);
    named.add(name);
    await pace();
  }
  const versions = await selectAmong<Version>(sql, VERSIONS, ['name', [...named]], isShort, ['template IS NULL'], only);
  return sightingsOf(versions, ({ digest }) => lines.get(digest));
}

/** Every stored value that stands in a text, among the rows that meet a condition on `client_id`. It decrypts no value. */
export async function searchText(reader: Reader, text: string, only: Condition): Promise<Sighting[]> {
  return [...(await searchBySketch(reader, text, only)), ...(await searchByName(reader, text, only))];
}
