import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { importSecrets } from '@/lib/operations/imports/import-secrets';
import { createClient } from '@/lib/operations/clients/create-client';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { OPERATOR } from '@/lib/store/rights/caller';
import { heading, medians, report, timed } from './report';
import { newValue, seedWith } from './seed';
import { startKeyward } from './servers';

const MEGABYTES = 400;
const SIZES = [30, 1000];

/** A third of them start as the log's addresses do, so that every line has a false start. */
const secretsOf = (count: number): Record<string, string> =>
  Object.fromEntries(
    Array.from({ length: count }, (_, at) => [
      `S${at}`,
      `${['', 'sk_live_', 'https://hooks.example.com/'][at % 3]}${newValue()}`,
    ]),
  );

/** One line in a hundred has a value. */
function writeLog(file: string, values: string[]): void {
  const lines = Array.from({ length: 10_000 }, (_, at) => {
    const token = at % 100 === 0 ? values[at % values.length] : 'none';
    return `${JSON.stringify({ level: 30, time: at, url: `https://shop.example.com/items/${newValue()}`, token, msg: 'request completed' })}\n`;
  });
  fs.writeFileSync(file, Buffer.alloc(MEGABYTES * 1e6, lines.join('')));
}

/** From the start of the command to its end, with `cat` as the program and a pipe to another as the reader. */
export async function measureRedaction(dataDir: string): Promise<void> {
  const keyFile = path.join(dataDir, 'admin.key');
  const seeded = await seedWith(dataDir, 0, undefined, async (store) => {
    for (const size of SIZES) {
      const [client, secrets] = [`app-${size}`, secretsOf(size)];
      await createClient(store, OPERATOR, { name: client });
      await importSecrets(store, OPERATOR, { client, bytes: Buffer.from(JSON.stringify(secrets)), dryRun: false });
      writeLog(path.join(dataDir, `${client}.log`), Object.values(secrets));
    }
    fs.writeFileSync(keyFile, (await issueKey(store, OPERATOR, { label: 'Admin', tier: 'admin' })).key);
    return [];
  });
  const keyward = await startKeyward(seeded);
  const speed = (client: string, flag: string) => async (): Promise<number> => {
    const run = [
      process.execPath,
      path.resolve('dist/keyward.cjs'),
      'run',
      client,
      flag,
      '--url',
      keyward.url,
      '--key-file',
      keyFile,
    ];
    const line = ['-o', 'pipefail', '-c', '"$@" | cat > /dev/null', 'bash', ...run, '--', 'cat', `${client}.log`];
    const seconds = await timed(() => {
      const { status, stderr } = spawnSync('bash', line, { cwd: dataDir, encoding: 'utf8' });
      if (status !== 0) throw new Error(`run ${flag} ended with ${status}: ${stderr}`);
    });
    return MEGABYTES / seconds;
  };
  heading('Redacting a log of 400 MB, where the target is 100 MB a second');
  for (const size of SIZES) {
    const { redacted, plain } = await medians(3, {
      redacted: speed(`app-${size}`, '--redact'),
      plain: speed(`app-${size}`, '--no-redact'),
    });
    report(`\`run --redact\` with ${size.toLocaleString('en-US')} secrets, against \`run\``, 'MB/s', redacted, plain);
  }
  await keyward.stop();
}
