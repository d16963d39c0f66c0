import { ignore } from '@/lib/base/async';
import { fetchFilePlaintext } from '@/lib/operations/fetching/export-secrets';
import { importFiles } from '@/lib/operations/imports/import-files';
import type { Admitted, Gate } from '@/lib/operations/keys/gate';
import { lendKey } from '@/lib/operations/logins/lend-key';
import { setPersonal } from '@/lib/operations/personal/set-personal';
import { readSecretPlaintext } from '@/lib/operations/secrets/read-secret';
import { parse } from '@/lib/pure/schemas/common';
import { filesImport } from '@/lib/pure/schemas/file-imports';
import type { Store } from '@/lib/store/store';
import { madeUp } from './made-up';

function repository(): { name: string; bytes: Buffer }[] {
  const doppler = (host: string, password = madeUp()): string =>
    JSON.stringify({
      DATABASE_HOST: { raw: host, computed: host, note: 'Developers can point this at their own machine' },
      DATABASE_PASSWORD: { raw: password, computed: password },
      DATABASE_URL: {
        raw: 'postgresql://blog:${DATABASE_PASSWORD}@${DATABASE_HOST}/blog',
        computed: `postgresql://blog:${password}@${host}/blog`,
      },
    });
  const texts = {
    'dev.json': doppler('dev-db.example.com'),
    'prod.json': doppler('db.example.com'),
    '.env.local': 'DATABASE_HOST=localhost',
    '.env.example': 'DATABASE_URL=',
  };
  return Object.entries(texts).map(([name, text]) => ({ name, bytes: Buffer.from(text) }));
}

/** From a laptop: a project comes over from Doppler, gets personal values, and an agent is refused one of its secrets. */
export async function workAsDeveloper(store: Store, gate: Gate, personalKey: string): Promise<void> {
  const client = 'blog-dev';
  const as = <Result>(key: string, work: (admitted: Admitted) => Promise<Result>): Promise<Result> =>
    gate.pass({ key, route: '', model: undefined, ip: '192.0.2.1', userAgent: undefined, onCounted: ignore }, work);
  const lent = await as(personalKey, async (admitted) => {
    const { caller } = admitted;
    await importFiles(store, caller, parse(filesImport, { project: 'blog', files: repository(), personal: true }));
    await setPersonal(store, caller, { client, name: 'DEBUG', value: 'blog:*' });
    await fetchFilePlaintext(store, caller, { client, format: 'json' });
    return lendKey(store, admitted, { label: 'coding agent', level: 'list', client, hours: 8 });
  });
  await as(lent.key, ({ caller }) => readSecretPlaintext(store, caller, { client, name: 'DATABASE_URL' })).catch(
    ignore,
  );
}
