import fs from 'node:fs';
import { expect, test, vi } from 'vitest';
import { openDatabase } from '@/lib/store/db/open-database';
import { afterTest, temporaryFile } from '@/test/support/clean-up';
import { selfSignedCertificate } from '@/test/support/network';
import { hasPostgresPrograms, ownMariadb, ownPostgresql } from '@/test/support/own-servers';
import { hasProgram } from '@/test/support/tools';

const IS_ENCRYPTED = {
  postgresql: 'SELECT ssl AS "Value" FROM pg_stat_ssl WHERE pid = pg_backend_pid()',
  mysql: "SHOW SESSION STATUS LIKE 'Ssl_cipher'",
};

/** What a URL gets: `TLS`, `plain`, or the message of its refusal. */
async function outcomeOf(url) {
  try {
    const db = await openDatabase({ url }, { patient: true });
    const [{ Value }] = await db.sql.all(IS_ENCRYPTED[db.sql.dialect]).finally(() => db.close());
    return Value ? 'TLS' : 'plain';
  } catch (error) {
    return error.message;
  }
}

async function expectOutcomes(url, cases) {
  for (const [query, expected] of Object.entries(cases)) {
    const outcome = await outcomeOf(`${url}?${query}`);
    expect(outcome, query).toMatch(expected);
    expect(outcome, query).not.toContain('hunter2');
  }
}

function trustOnThisMachine(cert) {
  vi.stubEnv('SSL_CERT_FILE', cert);
  afterTest(() => vi.unstubAllEnvs());
}

const [TLS, PLAIN, UNTRUSTED, OTHER_NAME] = [/^TLS$/, /^plain$/, /not trusted.*sslrootcert/, /for another name/];

const alikeOnBoth = (cert) => ({
  '': PLAIN,
  'sslmode=disable': PLAIN,
  'sslmode=no-verify': TLS,
  'sslmode=require': UNTRUSTED,
  'sslmode=verify-full': UNTRUSTED,
  'sslrootcert=system': UNTRUSTED,
  [`sslrootcert=${cert}`]: TLS,
  [`sslmode=verify-full&sslrootcert=${cert}`]: TLS,
  [`sslrootcert=${temporaryFile(`\ufeff${fs.readFileSync(cert, 'utf8').replaceAll('\n', '\r\n')}`)}`]: TLS,
  'sslrootcert=/no/such.pem': /Cannot read \/no\/such.pem: it does not exist/,
  'ssl-mode=require': /option ssl-mode.*sslmode=verify-full/,
});

test.runIf(hasPostgresPrograms())('a PostgreSQL URL gets the TLS that it asks for, or is refused', async () => {
  const { cert, key } = await selfSignedCertificate('IP:127.0.0.1');
  const url = await ownPostgresql({ cert, key });
  await expectOutcomes(url, {
    ...alikeOnBoth(cert),
    'sslmode=prefer': UNTRUSTED,
    'sslmode=misspelt': UNTRUSTED,
    'ssl=true': UNTRUSTED,
    'ssl=no-verify': TLS,
    'uselibpqcompat=true&sslmode=require': TLS,
    'uselibpqcompat=true&sslmode=verify-ca': UNTRUSTED,
    'uselibpqcompat=true&sslmode=require&sslrootcert=system': UNTRUSTED,
    'channel_binding=require': UNTRUSTED,
    'channel_binding=require&sslmode=no-verify': TLS,
    'channel_binding=require&sslmode=disable': /channel_binding=require, but/,
  });
  await expectOutcomes(url.replace('127.0.0.1', 'localhost'), { [`sslrootcert=${cert}`]: OTHER_NAME });

  trustOnThisMachine(cert);
  await expectOutcomes(url, {
    'sslmode=require&channel_binding=require&sslrootcert=system': TLS,
    'sslmode=verify-full&sslrootcert=system&pgbouncer=true&connection_limit=1': TLS,
  });
});

test.runIf(hasProgram('mariadbd'))('a MySQL URL gets the TLS that it asks for, or is refused', async () => {
  const { cert, key } = await selfSignedCertificate('IP:127.0.0.1');
  const url = await ownMariadb({ cert, key });
  await expectOutcomes(url, { ...alikeOnBoth(cert), 'sslmode=misspelt': /sslmode to be one of/ });
  await expectOutcomes(url.replace('127.0.0.1', 'localhost'), { [`sslrootcert=${cert}`]: OTHER_NAME });
  trustOnThisMachine(cert);
  await expectOutcomes(url, { 'sslrootcert=system': TLS });
});

test.runIf(hasProgram('mariadbd'))('a certificate for localhost does not do for a MySQL host’s address', async () => {
  const { cert, key } = await selfSignedCertificate('DNS:localhost');
  await expectOutcomes(await ownMariadb({ cert, key }), { [`sslmode=verify-full&sslrootcert=${cert}`]: OTHER_NAME });
});
