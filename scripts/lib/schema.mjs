export const dialects = ['sqlite', 'postgresql', 'mysql'];

const SCALARS = ['String', 'Int', 'BigInt', 'Float', 'Boolean', 'DateTime'];

/** The tables and columns of a schema, with the marks in their doc comments. */
export function readTables(schema) {
  return [...schema.matchAll(/((?:^\/\/\/.*\n)*)^model (\w+) \{\n([^}]*)\}/gm)].map(([, doc, model, body]) => ({
    model,
    name: /@@map\("(\w+)"\)/.exec(body)[1],
    local: doc.includes('@local'),
    columns: [...body.matchAll(/((?:^ *\/\/\/.*\n)*)^ +(\w+) +(\w+)(\??)(.*)$/gm)]
      .filter(([, , , type]) => SCALARS.includes(type))
      .map(([, marks, field, type, , attributes]) => ({
        name: /@map\("(\w+)"\)/.exec(attributes)?.[1] ?? field,
        type,
        primary: attributes.includes('@id'),
        envelope: marks.includes('@envelope'),
        oneOf: /@oneOf\((.*)\)/.exec(marks)?.[1].split(', '),
      })),
  }));
}

export function deriveSchema(schema, dialect) {
  const derived = schema
    .replace('provider = "sqlite"', `provider = "${dialect}"`)
    .replace('../lib/store/db/generated/sqlite', `../../lib/store/db/generated/${dialect}`);
  if (dialect !== 'mysql') return derived;
  return derived
    .replace(/(\/\/\/.*@(?:text|envelope).*\n.*)/g, '$1 @db.LongText')
    .replace(/(\/\/\/.*@length\((\d+)\).*\n.*)/g, '$1 @db.VarChar($2)');
}

/** Adds to Prisma's SQL what its schema language cannot say: checks, and bytewise comparison of text. */
export function finishSql(sql, schema, dialect) {
  const quote = (name) => (dialect === 'mysql' ? `\`${name}\`` : `"${name}"`);
  let finished = sql;
  for (const table of readTables(schema)) {
    for (const { name, oneOf } of table.columns.filter((column) => column.oneOf)) {
      const column = new RegExp(`(CREATE TABLE ${quote(table.name)} \\([^;]*?\\n +${quote(name)} [^,\\n]*)`);
      finished = finished.replace(column, `$1 CHECK (${quote(name)} IN ('${oneOf.join("', '")}'))`);
    }
  }
  if (dialect === 'postgresql') return finished.replace(/" TEXT\b/g, '" TEXT COLLATE "C"');
  // Only a column of type INTEGER becomes SQLite's row id, which saves an index. It holds 64 bits.
  if (dialect === 'sqlite') return finished.replaceAll('BIGINT NOT NULL PRIMARY KEY', 'INTEGER NOT NULL PRIMARY KEY');
  return finished
    .replaceAll('utf8mb4_unicode_ci', 'utf8mb4_bin')
    .replace(/(LONGTEXT NOT NULL DEFAULT )('.*')/g, '$1($2)');
}

/**
 * SQL for each `@oneOf` that has changed. The column is made anew, since SQLite cannot alter a check, and MySQL and
 * MariaDB share no way to. A column that is added needs a default, which is the last of its values.
 */
export function changedChecks(from, to, dialect) {
  const quote = (name) => (dialect === 'mysql' ? `\`${name}\`` : `"${name}"`);
  const type = { sqlite: 'TEXT', postgresql: 'TEXT COLLATE "C"', mysql: 'VARCHAR(191)' }[dialect];
  const before = readTables(from ?? '');
  return readTables(to).flatMap(({ name: tableName, columns }) =>
    columns.flatMap(({ name, oneOf }) => {
      const old = before.find((table) => table.name === tableName)?.columns.find((column) => column.name === name);
      if (!old || !oneOf || String(old.oneOf) === String(oneOf)) return [];
      const [table, column, kept] = [tableName, name, `${name}_before`].map(quote);
      const check = `DEFAULT '${oneOf.at(-1)}' CHECK (${column} IN ('${oneOf.join("', '")}'))`;
      return `-- ChangeCheck
ALTER TABLE ${table} ADD COLUMN ${kept} ${type};
UPDATE ${table} SET ${kept} = ${column};
ALTER TABLE ${table} DROP COLUMN ${column};
ALTER TABLE ${table} ADD COLUMN ${column} ${type} NOT NULL ${check};
UPDATE ${table} SET ${column} = ${kept};
ALTER TABLE ${table} DROP COLUMN ${kept};`;
    }),
  );
}
