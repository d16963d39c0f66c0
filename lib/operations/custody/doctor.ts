import fs from 'node:fs';
import path from 'node:path';
import { isReadableByOthers } from '@/lib/base/files';
import { plural, shellWord } from '@/lib/base/text';
import { walkForgeries } from '@/lib/operations/access/find-forgeries';
import { describeClockJumps } from '@/lib/operations/audit/clock-jumps';
import { verifyChain } from '@/lib/operations/audit/verify-chain';
import { backupStatus } from '@/lib/operations/backup/backup-status';
import { getInstallation, plainBackupWarning, type Installation } from '@/lib/operations/overview/get-installation';
import { walkPlaintexts } from '@/lib/operations/rotation/walk-envelopes';
import { fieldsWith } from '@/lib/store/config/resolve-config';
import { explainToOperator } from '@/lib/store/db/errors';
import { SIGNED } from '@/lib/store/db/models';
import { tableNames } from '@/lib/store/db/sql';
import { tables } from '@/lib/store/db/tables';
import { sumCounts } from '@/lib/store/keyring/envelope-columns';
import { readPause } from '@/lib/store/pause';
import { OPERATOR } from '@/lib/store/rights/caller';
import { describeForgery, noteForgery } from '@/lib/store/rights/forgery';
import type { Store } from '@/lib/store/store';
import { describeHalfWrites, findHalfWrites } from '@/lib/upgrades/half-writes';
import { staleTemporaries, type Custody } from './custody';
import { permissionProblem } from './find-key';
import { withInstallation, type OpenInstallation } from './open-installation';

export interface Check {
  name: string;
  status: 'ok' | 'warning' | 'failed';
  message: string;
}

export interface Diagnosis {
  ok: boolean;
  checks: Check[];
  installation?: Installation;
}

function judge(name: string, problems: (string | false | undefined)[], status: Check['status'], fine: string): Check {
  const found = problems.filter(Boolean);
  return found.length > 0 ? { name, status, message: found.join('\n') } : { name, status: 'ok', message: fine };
}

function checkPermissions({ places: { dataDir } }: Custody, { masterKey, databaseKey }: OpenInstallation): Check {
  const inside = fs
    .readdirSync(dataDir)
    .filter((name) => name !== 'keyward.json')
    .map((name) => path.join(dataDir, name));
  const files = new Set(
    [...inside, masterKey.file, databaseKey?.file].filter(
      (file): file is string => !!file && fs.existsSync(file) && fs.statSync(file).isFile(),
    ),
  );
  const folder =
    isReadableByOthers(dataDir) &&
    `${dataDir} can be listed by other users. Mend it with: chmod 700 ${shellWord(dataDir)}`;
  return judge(
    'Permissions',
    [folder, ...[...files].map(permissionProblem)],
    'warning',
    'Only the owner can read the data directory and the keys.',
  );
}

async function checkSchema({ db }: Store): Promise<Check> {
  const present = await tableNames(db.sql);
  const missing = tables
    .filter(({ name }) => !present.includes(name))
    .map(({ name }) => `The table ${name} is missing. Restore a backup.`);
  const damage = db.sql.dialect === 'sqlite' ? await db.sql.all<{ quick_check: string }>('PRAGMA quick_check') : [];
  return judge(
    'Schema',
    [...missing, ...damage.map((row) => row.quick_check !== 'ok' && row.quick_check)],
    'failed',
    `Up to date in the ${db.description}.`,
  );
}

async function checkEnvelopes({ kinds, db, keyring }: Store): Promise<Check> {
  const problems: string[] = [];
  let unreadable = 0;
  const counts = await walkPlaintexts(kinds, db, keyring, {
    onUnreadable({ label }) {
      if (++unreadable <= 50) problems.push(`${label} does not decrypt.`);
    },
  });
  return judge(
    'Envelopes',
    [...problems, unreadable > 50 && `${unreadable - 50} more do not decrypt.`],
    'failed',
    `${plural(sumCounts(counts), 'envelope')} decrypted.`,
  );
}

async function checkWrites(store: Store): Promise<Check> {
  const found = describeHalfWrites(await findHalfWrites(store, OPERATOR));
  return judge(
    'Writes',
    [
      ...found.slice(0, 50),
      found.length > 50 && `There are ${found.length - 50} more.`,
      found.length > 0 && 'Run "keyward repair", which loses no value and puts each on record.',
    ],
    'failed',
    'None was left half done, and every version has its event.',
  );
}

async function checkRights(store: Store): Promise<Check> {
  const problems: string[] = [];
  let forged = 0;
  for await (const forgery of walkForgeries(store)) {
    if (++forged > 50) continue;
    problems.push(
      `The row of ${describeForgery(forgery)} (${SIGNED[forgery.kind].table}, id ${forgery.id}) is forged, and is refused.`,
    );
    await noteForgery(store, forgery);
  }
  const advice =
    'Someone has written to the database directly. Put the true values back, or run "keyward repair --forged".';
  return judge(
    'Rights',
    [...problems, forged > 50 && `${forged - 50} more are forged.`, forged > 0 && advice],
    'failed',
    'Every row that gives access has its signature.',
  );
}

/** What is in the database, wherever it lies. */
export async function checkContents(store: Store): Promise<Check[]> {
  const chain = await verifyChain(store, OPERATOR);
  return [
    await checkSchema(store),
    await checkEnvelopes(store),
    await checkRights(store),
    judge('Audit chain', [chain.problem ?? undefined], 'failed', `${plural(chain.events, 'event')} verified.`),
    await checkWrites(store),
  ];
}

async function examine(custody: Custody, opened: OpenInstallation): Promise<Omit<Diagnosis, 'ok'>> {
  const { store } = opened;
  const installation = await getInstallation(store, OPERATOR);
  const { masterKey, databaseKey, lastBackupAt, masterKeyBackedUpAt } = installation;
  const { problem, copyProblem } = await backupStatus(store);
  const exposed = [
    !databaseKey &&
      store.db.sql.dialect === 'sqlite' &&
      'The database is not encrypted. "keyward start" without --dev encrypts it.',
    plainBackupWarning(store),
    fs.existsSync(custody.places.adminKey) && `${custody.places.adminKey} holds an admin key. Read it and delete it.`,
    ...staleTemporaries(custody.places, custody.configFile.path).map(
      (file) => `${file} was left by a killed command, and may hold a key. Delete it.`,
    ),
    ...fieldsWith(custody.configFile, 'plain text').map(
      (field) => `${field} is plain text in the config file. Run "keyward config encrypt".`,
    ),
  ];
  const checks = [
    checkPermissions(custody, opened),
    judge(
      'Master key',
      [],
      'ok',
      `From ${masterKey.origin}, fingerprint ${masterKey.fingerprint}. It opens the keyring.`,
    ),
    ...(databaseKey
      ? [
          judge(
            'Database key',
            [],
            'ok',
            `From ${databaseKey.origin}, fingerprint ${databaseKey.fingerprint}. It opens the database.`,
          ),
        ]
      : []),
    ...(await checkContents(store)),
    judge('Clock', await describeClockJumps(store), 'warning', 'No jump was found.'),
    judge('Plain text', exposed, 'warning', 'No plain copy, admin key or plain config secret was found.'),
    judge(
      'Backup',
      [
        (await readPause(store.db)) &&
          'The installation is paused after a restore, and makes none. See "keyward resume".',
        problem,
        copyProblem,
        !lastBackupAt && 'No backup has been made. Run "keyward backup FILE".',
        !masterKeyBackedUpAt && 'Nobody has confirmed that the master key is backed up.',
      ],
      'warning',
      `Last made ${lastBackupAt}.`,
    ),
  ];
  return { checks, installation };
}

export async function diagnose(custody: Custody): Promise<Diagnosis> {
  const found = await withInstallation(custody, { as: 'command' }, (opened) => examine(custody, opened)).catch(
    (error: unknown): Omit<Diagnosis, 'ok'> => ({
      checks: [{ name: 'Opening', status: 'failed', message: explainToOperator(error) }],
    }),
  );
  return { ok: found.checks.every(({ status }) => status !== 'failed'), ...found };
}
