import { sourceLink } from '@/lib/base/links';
import { ago, DAY } from '@/lib/base/time';
import type { Found } from '@/lib/store/kind';
import type { Store } from '@/lib/store/store';
import { nextRotationOf } from './list-sources';
import { findHolders, nameHolders } from './source-holders';
import { stepsOf, WITH_WORK, type SourceRow } from './source-row';

const WAITING_DAYS = 7;

async function aboutSource(store: Store, row: SourceRow): Promise<Found> {
  const place = `${row.name} in ${row.client.name}`;
  const since = String(row.rotatedAt?.getTime());
  const shared = {
    action: 'Open the source',
    link: sourceLink(row.client.name, row.name),
    causes: [{ id: `${row.id}/${since}` }],
  };
  const failed = stepsOf(row).find(({ ok }) => !ok);
  if (row.loginProblem)
    return {
      ...shared,
      id: 'source-login',
      urgent: true,
      title: `The published password of ${place} does not log in`,
      detail: `${row.loginProblem} After a restore, rotate it.`,
    };
  if (failed)
    return {
      ...shared,
      id: 'source-failed',
      urgent: true,
      title: `A password of ${place} could not be changed`,
      detail: `The step "${failed.step}" failed. ${failed.message}`,
    };
  const isLate =
    row.rotatedAt && (row.rotatedAt < ago(WAITING_DAYS * DAY) || (nextRotationOf(row) ?? Infinity) < new Date());
  const holders = isLate && (await findHolders(store, row));
  return (
    holders &&
    holders.waitingFor > 0 && {
      ...shared,
      id: 'source-held',
      urgent: false,
      title: `The old password of ${place} still logs in`,
      detail: `Keyward is waiting for ${nameHolders(holders)}.`,
    }
  );
}

export async function aboutSources(store: Store): Promise<Found[]> {
  const found: Found[] = [];
  for (const row of await store.db.orm.source.findMany({ include: WITH_WORK, orderBy: { id: 'asc' } }))
    found.push(await aboutSource(store, row));
  return found;
}
