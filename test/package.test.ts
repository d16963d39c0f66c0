import fs from 'node:fs';
import { expect, test } from 'vitest';

const read = (file) => JSON.parse(fs.readFileSync(file, 'utf8'));

test('the lock file does not make `npm ci` look for Python and make to install driver 13', () => {
  const advice = 'npm drops "gypfile": false from this entry whenever it rewrites package-lock.json. Put it back.';
  expect(read('package-lock.json').packages['node_modules/better-sqlite3'].gypfile, advice).toBe(false);
});

test('the packages that the built dashboard must match are pinned', () => {
  const { dependencies } = read('package.json');
  for (const name of ['next', 'react', 'react-dom', '@prisma/client']) expect(dependencies[name]).toMatch(/^[\d.]+$/);
});
