import { fetchFilePlaintext } from '@/lib/operations/fetching/export-secrets';
import { reportInstance } from '@/lib/operations/instances/report-instance';

/** Stands in for a `keyward run` that has just fetched. `report` takes what differs from its usual report. */
export async function startInstance(store, caller, host, { client = 'app', watches = true } = {}) {
  const fetch = async () => {
    const { tag, revision } = await fetchFilePlaintext(store, caller, { client, format: 'json' });
    return { tag, revision };
  };
  const facts = { client, token: host.padEnd(32, '-'), host, program: 'node', watches, ...(await fetch()) };
  const report = (more) => reportInstance(store, caller, { ...facts, ...more });
  await report();
  return {
    fetch,
    report,
    ask: async () => (await report({ wants: (await fetch()).tag })).turn,
    restart: async (more) => report({ ...Object.assign(facts, await fetch()), ...more }),
  };
}
