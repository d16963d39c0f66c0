import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { QUIETLY, root, runTool } from './run.mjs';
import { deriveSchema, dialects, marksOf, readTables } from './schema.mjs';

const read = (...parts) => readFileSync(path.join(root, 'prisma', ...parts), 'utf8');

export const migrationNames = () => readdirSync(path.join(root, 'prisma/migrations')).sort();

export function writeDerived(name, schema, dialect) {
  const file = path.join(root, 'prisma/derived', `${name}.${dialect}.prisma`);
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, deriveSchema(schema, dialect));
  return file;
}

/** The tables after each migration, for the backup before an upgrade. */
function formats() {
  const slim = ({ name, type, primary, envelope }) => ({ name, type, primary, envelope });
  return migrationNames().map((migration) => ({
    migration,
    tables: readTables(read('migrations', migration, 'schema.snapshot'))
      .filter(({ local }) => !local)
      .map(({ name, columns }) => ({ name, columns: columns.map(slim) })),
  }));
}

/** Writes lib/store/db/generated: a Prisma client for each database, the tables and their marks, and the migrations' SQL. */
export function generate() {
  const schema = read('schema.prisma');
  for (const dialect of dialects) {
    const args = ['generate', '--no-hints', '--schema', writeDerived('schema', schema, dialect)];
    runTool('prisma/build/index.js', args, QUIETLY);
  }
  const migrations = migrationNames().map((name) => ({
    name,
    ...Object.fromEntries(dialects.map((dialect) => [dialect, read('migrations', name, `${dialect}.sql`)])),
  }));
  writeFileSync(path.join(root, 'lib/store/db/generated/tables.json'), JSON.stringify(readTables(schema)));
  writeFileSync(path.join(root, 'lib/store/db/generated/formats.json'), JSON.stringify(formats()));
  writeFileSync(path.join(root, 'lib/store/db/generated/marks.ts'), marksOf(schema));
  writeFileSync(path.join(root, 'lib/store/db/generated/migrations.json'), JSON.stringify(migrations));
}
