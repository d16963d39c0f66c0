// What becomes of an upstream when the secret that holds its credential is renamed or deleted.
import { KeywardError } from '@/lib/base/errors';
import { ClientView } from '@/lib/operations/secrets/client-view';
import { includesOf } from '@/lib/operations/secrets/includes';
import type { Upstream } from '@/lib/store/db/database';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import { selectSigned } from '@/lib/store/keyring/signed-columns';
import type { AfterChange, SecretsChange } from '@/lib/store/kind';
import type { Caller } from '@/lib/store/rights/caller';
import type { Transaction } from '@/lib/store/transaction';
import { aboutUpstream, sealedUpstream, settingsOrNone, type Settings } from './upstream-row';

interface Dependent {
  row: Upstream;
  settings: Settings;
  /** The client through which it reads its secret. */
  client: KnownClient;
}

/** The client whose secret a name means in another. */
async function homeOf(tx: Transaction, client: KnownClient, name: string): Promise<KnownClient | undefined> {
  const view = await ClientView.within(tx, client, (await includesOf(tx, client)).clients);
  await view.loadWritten([name]);
  return view.get(name)?.home;
}

/** The upstreams whose credential is one of these secrets of a client's own. */
async function upstreamsUsing(tx: Transaction, home: KnownClient, names: string[]): Promise<Dependent[]> {
  const found: Dependent[] = [];
  for (const row of names.length > 0 ? await tx.orm.upstream.findMany({ orderBy: { name: 'asc' } }) : []) {
    const { settings } = settingsOrNone(tx.keyring, row);
    if (!names.includes(settings.secret)) continue;
    const [client] = await selectSigned(tx.sql, 'client', 'WHERE r.id = ?', [settings.clientId]);
    if (client && (await homeOf(tx, client, settings.secret))?.id === home.id) found.push({ row, settings, client });
  }
  return found;
}

/** Each follows a renaming. Returns a warning of those whose secret has been deleted. */
async function follow(
  tx: Transaction,
  caller: Caller,
  upstreams: Dependent[],
  { client: home, renamings }: SecretsChange,
): Promise<string | undefined> {
  const warnings: string[] = [];
  for (const { row, settings, client } of upstreams) {
    const { name, secret } = settings;
    const renamed = renamings?.find(([from]) => from === secret)?.[1];
    const homeNow = await homeOf(tx, client, renamed ?? secret);
    if (!renamed) {
      const outcome = homeNow ? 'it sends an included value in its place' : 'its calls fail';
      warnings.push(`${secret} is the credential of the upstream ${name}. Without it, ${outcome}.`);
      continue;
    }
    // Otherwise a writer here could have another client's secret sent to the provider.
    if (homeNow?.id !== home.id)
      throw new KeywardError(
        'conflict',
        `${secret} is the credential of the upstream ${name}, for which ${renamed} means another secret. Choose another name.`,
      );
    await sealedUpstream.update(tx, row, { ...settings, secret: renamed });
    const details = { secret: `${secret} → ${renamed}` };
    tx.record(caller, { action: 'upstream.update', ...aboutUpstream(name), client: client.name, details });
  }
  return warnings.join(' ') || undefined;
}

export async function followCredentials(tx: Transaction, caller: Caller, change: SecretsChange): Promise<AfterChange> {
  const upstreams = await upstreamsUsing(tx, change.client, change.deletions ?? []);
  return () => follow(tx, caller, upstreams, change);
}
