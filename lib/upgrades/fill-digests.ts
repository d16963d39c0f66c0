import { reached } from '@/lib/base/points';
import { fillTemplates } from '@/lib/operations/changes/check-templates';
import { prepareMasterSeal } from '@/lib/pure/crypto/master-key';
import { selectAmong, updateColumn } from '@/lib/store/db/sql';
import { tracesOf, unknownDigest } from '@/lib/store/keyring/digests';
import { readEnvelopes, SECRET_VALUES } from '@/lib/store/keyring/envelope-columns';
import { withNewDigestKey } from '@/lib/store/keyring/keyring';
import { openPlaintext, type VersionPlace } from '@/lib/store/keyring/seal-value';
import { nextSigned } from '@/lib/store/keyring/signed-columns';
import type { Store } from '@/lib/store/store';
import type { Transaction } from '@/lib/store/transaction';
import { write } from '@/lib/store/write';
import { writeInSlices } from './write-in-slices';

const CLIENTS_A_COMMIT = 100;

/** Drawn under the lock, so that of two servers only one does. */
async function addDigestKey(store: Store): Promise<void> {
  if (store.keyring.digestKeys.length > 0) return;
  const seal = await prepareMasterSeal(store.masterKey);
  await write(store, async (tx) => {
    if (tx.keyring.digestKeys.length === 0) await tx.saveKeyring(withNewDigestKey(tx.keyring), seal);
  });
}

/** Returns the id of the last version that it has dealt with, if there was any. */
async function digestSlice({ sql, keyring }: Transaction, afterId: string): Promise<string | undefined> {
  const envelopes = await readEnvelopes(sql, SECRET_VALUES, afterId);
  const rows = await selectAmong<VersionPlace & { id: string; secretId: string | null }>(
    sql,
    `SELECT v.id, v.name, v.template, s.id AS "secretId" FROM client_secrets v
      LEFT JOIN secrets s ON s.client_id = v.client_id AND s.name = v.name AND s.version = v.version`,
    ['v.id', envelopes.map(({ id }) => id)],
    ['v.digest IS NULL'],
  );
  const stored = new Map(envelopes.map((envelope) => [envelope.id, envelope]));
  const traces = rows.map(({ id, name, template, secretId }) => {
    const { value = '', context = '' } = stored.get(id) ?? {};
    const opened = openPlaintext(keyring, value, context);
    const unknown = { digest: unknownDigest(id), sketch: null };
    const found = 'plaintext' in opened ? tracesOf(keyring, name, { ...opened, template: Boolean(template) }) : unknown;
    return { id, secretId: template ? null : secretId, ...found };
  });
  await updateColumn(
    sql,
    'client_secrets',
    'digest',
    traces.map(({ id, digest }) => [id, digest]),
  );
  await updateColumn(
    sql,
    'client_secrets',
    'sketch',
    traces.flatMap(({ id, sketch }) => (sketch ? [[id, sketch]] : [])),
  );
  await updateColumn(
    sql,
    'secrets',
    'digest',
    traces.flatMap(({ secretId, digest }) => (secretId ? [[secretId, digest]] : [])),
  );
  return envelopes.at(-1)?.id;
}

async function fillSlice(tx: Transaction, afterId: string): Promise<string | undefined> {
  const clients = await nextSigned(tx.sql, 'client', afterId, CLIENTS_A_COMMIT);
  await fillTemplates(tx, clients);
  return clients.at(-1)?.id;
}

/** 0.2.0 had no digests. */
export async function fillDigests(store: Store): Promise<void> {
  store.log.info({}, 'Upgrading: giving every stored value a digest, once. With very many this takes minutes.');
  await addDigestKey(store);
  await writeInSlices(store, digestSlice);
  reached('upgrade: versions digested');
  await writeInSlices(store, fillSlice);
}
