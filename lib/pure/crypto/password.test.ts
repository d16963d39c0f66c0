import { expect, test } from 'vitest';
import { hashPassword, passwordMatches } from './password';

test('a password is hashed with scrypt at OWASP’s settings, and matches however its accents were typed', async () => {
  const stored = await hashPassword('caf\u00e9 au lait, please');
  expect(stored).toMatch(/^\$scrypt\$ln=17,r=8,p=1\$/);
  expect(await passwordMatches('cafe\u0301 au lait, please', stored)).toBe(true);
  expect(await passwordMatches('cafe au lait, please', stored)).toBe(false);
});

test('no password matches a user who has none', async () => {
  expect(await passwordMatches('', null)).toBe(false);
});
