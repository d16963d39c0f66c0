import { expect, test } from 'vitest';
import { completeName } from './complete-name';

/** The text with the first offer put in. `^` is the caret. */
function completed(marked) {
  const text = marked.replace('^', '');
  const found = completeName(text, marked.indexOf('^'), ['A_DB', 'DB_PASS', 'DB_USER']);
  return found && text.slice(0, found.from) + found.offers[0] + found.closing + text.slice(found.to);
}

test.each([
  ['x${^', 'x${A_DB}'],
  ['${db^', '${DB_PASS}'],
  ['${us^host', '${DB_USER}host'],
  ['${DB_U^XX}@h', '${DB_USER}@h'],
  ['${DB_P^|url}', '${DB_PASS|url}'],
  ['${DB_USER^}', undefined],
  ['${DB_USER}^', undefined],
  ['$${DB^', undefined],
  ['${NONE^', undefined],
])('%s completes to %s', (marked, result) => {
  expect(completed(marked)).toBe(result);
});
