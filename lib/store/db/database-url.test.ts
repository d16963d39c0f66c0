import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseDatabaseUrl } from './database-url';

const SCHEMES = ['postgresql', 'mysql'];

test.each([
  ['Neon', 'postgresql://app:pw@ep-a-1-pooler.example.com/neondb?sslmode=require&channel_binding=require'],
  ['Supabase', 'postgresql://postgres.ref:pw@pooler.example.com:6543/postgres?pgbouncer=true'],
  ['RDS', 'postgresql://app:pw@db.example.com:5432/app?sslmode=verify-full&sslrootcert=/certs/global-bundle.pem'],
  ['libpq', 'postgres://app@db.example.com/app?sslrootcert=system&gssencmode=disable&connect_timeout=10'],
])('the URL that %s prints is taken without a warning', (_who, url) => {
  expect(parseDatabaseUrl(url).warnings).toEqual([]);
});

test.each([
  'ssl-mode=require',
  'sslMode=require',
  'useSSL=true',
  'tls=true',
  'sslaccept=strict',
  'require_auth=md5',
  'passfile=x',
  'gssencmode=require',
  'ca=x',
  'ssl=yes',
])('%s is refused, because ignoring it could weaken the connection', (option) => {
  for (const scheme of SCHEMES)
    expect(() => parseDatabaseUrl(`${scheme}://db/app?${option}`)).toThrow(`option ${option.split('=')[0]}`);
});

test.each(SCHEMES)('any other unknown option of a %s URL gets a warning', (scheme) => {
  expect(parseDatabaseUrl(`${scheme}://db/app?pool_timeout=5`).warnings).toEqual([
    expect.stringContaining('option pool_timeout'),
  ]);
});

test('no message repeats a password that was not percent-encoded', () => {
  const signs = fc.string({ unit: fc.constantFrom(...'/?#&=@:%1a', 'ssl'), maxLength: 5 });
  fc.assert(
    fc.property(signs, signs, (before, after) => {
      let said;
      try {
        said = parseDatabaseUrl(`postgresql://app:${before}hunter2${after}@db/app`).warnings.join();
      } catch (error) {
        said = error.message;
      }
      expect(said).not.toContain('hunter2');
    }),
    { numRuns: 3000, examples: [['1/a?', '=']] },
  );
});
