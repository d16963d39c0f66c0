import type { Deployment } from '@/lib/pure/platforms/platform';
import { callDeployHook } from '@/lib/store/outside/connect-platform';
import type { Store } from '@/lib/store/store';
import { noteDeployed } from './ledger';
import type { Sending } from './send-steps';
import { aboutSync, actorOfSync, reloadSync } from './sync-row';

/**
 * A deployment has the pushed values if it began after the newest one that was listed once they had been accepted. That
 * compares only the platform's own times. A hook's answer shows no more than that a deployment was asked for.
 */
export async function followDeployment(
  store: Store,
  { turn, settings, destination }: Sending,
  signal?: AbortSignal,
): Promise<void> {
  const row = await reloadSync(store.db, turn.row);
  const { id, deployment, deployedUpTo } = row;
  if (!deployment || !destination.deployments) return;
  const listed = await destination.deployments();
  const isNewer = ({ live, startedAt }: Deployment): boolean => live && startedAt > Number(deployedUpTo);
  if (deployedUpTo === null) {
    const data = { deployedUpTo: Math.round(Math.max(0, ...listed.map(({ startedAt }) => startedAt))) };
    await turn.write(({ orm }) => orm.sync.update({ where: { id }, data }));
  } else if (listed.some(isNewer))
    return turn.write(async (tx) => {
      await noteDeployed(tx, row);
      tx.record(actorOfSync(row), { action: 'sync.deploy', ...aboutSync(row) });
    });

  if (deployment !== 'due' || !settings.deployHook) return;
  await callDeployHook(settings.deployHook, signal);
  await turn.write(({ orm }) => orm.sync.update({ where: { id }, data: { deployment: 'asked' } }));
}
