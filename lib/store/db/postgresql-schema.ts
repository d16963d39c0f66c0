import type pg from 'pg';
import { KeywardError } from '@/lib/base/errors';
import type { FindTables } from './database';
import { LEDGER, SCHEMA_MARK } from './ledger';

interface Found {
  path: string[];
  /** For each schema that has Keyward's tables, whether they carry the mark. */
  installed: Record<string, boolean> | null;
}

function namedSchemas(options: URLSearchParams): string[] {
  const schema = options.get('schema');
  if (schema) return [schema];
  const entries = options.get('search_path')?.split(',') ?? [];
  return entries.map((entry) => /^\s*"(.*)"\s*$/.exec(entry)?.[1] ?? entry.trim().toLowerCase()).filter(Boolean);
}

/** The schema that the URL names, or else the search path's. One that has the tables comes before an empty one. */
export async function chooseSchema(
  client: pg.Client,
  options: URLSearchParams,
  findTables?: FindTables,
): Promise<{ schema: string; warnings: string[] }> {
  const { rows } = await client.query<Found>(
    `SELECT CAST(current_schemas(false) AS TEXT[]) AS path,
       (SELECT json_object_agg(n.nspname, obj_description(c.oid, 'pg_class') IS NOT DISTINCT FROM $2)
        FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace WHERE c.relname = $1) AS installed`,
    [LEDGER, SCHEMA_MARK],
  );
  const [{ path, installed }] = rows as [Found];
  const marked = new Map(Object.entries(installed ?? {}));
  const named = namedSchemas(options).filter((name) => name !== '$user');
  const wanted = named.length > 0 ? named : path;
  const schema =
    wanted.find((name) => marked.get(name)) ??
    findTables?.(path, marked) ??
    wanted.find((name) => marked.has(name)) ??
    wanted[0];
  if (schema === undefined) {
    throw new KeywardError(
      'refused',
      'No schema on this user’s search_path exists, or the user may not use it. Create one, or name it with ?schema= in database.url.',
    );
  }
  if (/["\0]/.test(schema) || Buffer.byteLength(schema) > 63)
    throw new KeywardError('invalid_input', 'The schema of database.url has a double quote or is over 63 bytes long.');
  const warning = `database.url names the schema ${wanted[0]}, but Keyward’s tables are in ${schema}, so it uses those. Leave the schema out of the URL, or move the tables as the manual’s page on databases says.`;
  return { schema, warnings: wanted.includes(schema) ? [] : [warning] };
}
