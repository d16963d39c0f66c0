export const dialects = ['sqlite', 'postgresql', 'mysql'];

const SCALARS = ['String', 'Int', 'BigInt', 'Float', 'Boolean', 'DateTime'];

const quoteFor = (dialect) => (name) => (dialect === 'mysql' ? `\`${name}\`` : `"${name}"`);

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
        field,
        type,
        primary: attributes.includes('@id'),
        envelope: marks.includes('@envelope'),
        digest: marks.includes('@digest'),
        sketch: marks.includes('@sketch'),
        signed: /@signed\((.*): (.*)\)/.exec(marks)?.slice(1),
        oneOf: /@oneOf\((.*)\)/.exec(marks)?.[1].split(', '),
      })),
  }));
}

/** The source of `generated/marks.ts`, through which the type checker knows what the schema has marked. */
export function marksOf(schema) {
  const SIGNED = {};
  const SEALED = {};
  for (const { model, name: table, columns } of readTables(schema)) {
    const key = model[0].toLowerCase() + model.slice(1);
    for (const { field, envelope, signed } of columns) {
      if (envelope) SEALED[key] = { table, column: field };
      if (!signed) continue;
      const groups = signed[1].split('; ').map((list) => list.split(', '));
      const cuts = groups.slice(1).map((_, at) => groups.slice(0, at + 1).flat().length);
      SIGNED[key] = { table, noun: signed[0], fields: groups.flat(), cuts };
    }
  }
  return Object.entries({ SIGNED, SEALED })
    .map(([name, marks]) => `export const ${name} = ${JSON.stringify(marks, null, 2)} as const;\n`)
    .join('');
}

/** Takes the columns that `to` lacks out of `from`, with SQL that drops them. Prisma would rebuild SQLite's table. */
export function droppedColumns(from, to, dialect) {
  const quote = quoteFor(dialect);
  const statements = [];
  let rest = from;
  for (const { model, name: table, columns } of readTables(from ?? '')) {
    const kept = readTables(to).find(({ name }) => name === table)?.columns ?? columns;
    for (const { field, name } of columns.filter((old) => !kept.some((column) => column.name === old.name))) {
      rest = rest.replace(new RegExp(`(^model ${model} \\{[^}]*?\\n)(?: *///.*\\n)* +${field} .*\\n`, 'm'), '$1');
      statements.push(`-- DropColumn\nALTER TABLE ${quote(table)} DROP COLUMN ${quote(name)};`);
    }
  }
  return { rest, statements };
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
  const quote = quoteFor(dialect);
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
  const quote = quoteFor(dialect);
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
