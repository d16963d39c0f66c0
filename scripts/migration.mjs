// `npm run migration -- NAME` writes the SQL for what has changed in prisma/schema.prisma.
// `npm run migration -- --check` fails if the migrations do not add up to that schema.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { migrationNames, writeDerived } from './lib/generate.mjs';
import { root, runTool } from './lib/run.mjs';
import { changedChecks, dialects, droppedColumns, finishSql } from './lib/schema.mjs';

const folder = path.join(root, 'prisma/migrations');
const current = readFileSync(path.join(root, 'prisma/schema.prisma'), 'utf8');
const snapshot = (name) => name && readFileSync(path.join(folder, name, 'schema.snapshot'), 'utf8');

function diff(from, to, dialect) {
  const { rest, statements } = droppedColumns(from, to, dialect);
  const start = from ? ['--from-schema', writeDerived('from', rest, dialect)] : ['--from-empty'];
  const args = ['migrate', 'diff', ...start, '--to-schema', writeDerived('to', to, dialect), '--script'];
  const sql = runTool('prisma/build/index.js', args, { stdio: ['ignore', 'pipe', 'ignore'] });
  // Inside a transaction SQLite keeps foreign keys on, so dropping the old table would delete the rows that refer to it.
  if (sql.includes('RedefineTables'))
    throw new Error('SQLite would have to rebuild a table. Make new columns optional.');
  return `${[finishSql(sql, to, dialect).trim(), ...changedChecks(from, to, dialect), ...statements].join('\n\n')}\n`;
}

function check(names) {
  const problems = [];
  for (const dialect of dialects) {
    names.forEach((name, index) => {
      const committed = readFileSync(path.join(folder, name, `${dialect}.sql`), 'utf8');
      if (committed !== diff(snapshot(names[index - 1]), snapshot(name), dialect)) {
        problems.push(`${name}/${dialect}.sql is not the SQL that its schema.snapshot gives.`);
      }
    });
    if (diff(undefined, snapshot(names.at(-1)), dialect) !== diff(undefined, current, dialect)) {
      problems.push(`schema.prisma has changes with no ${dialect} migration. Run "npm run migration -- NAME".`);
    }
  }
  console.error(problems.join('\n') || 'The migrations match the schema.');
  process.exitCode = problems.length > 0 ? 1 : 0;
}

function add(names, title) {
  const target = path.join(folder, `${String(names.length + 1).padStart(4, '0')}_${title}`);
  const previous = snapshot(names.at(-1));
  mkdirSync(target, { recursive: true });
  for (const dialect of dialects) writeFileSync(path.join(target, `${dialect}.sql`), diff(previous, current, dialect));
  writeFileSync(path.join(target, 'schema.snapshot'), current);
}

const [argument = ''] = process.argv.slice(2);
const names = existsSync(folder) ? migrationNames() : [];
if (argument === '--check') check(names);
else if (/^\w+$/.test(argument)) add(names, argument);
else {
  console.error('Usage: npm run migration -- NAME | --check');
  process.exitCode = 2;
}
