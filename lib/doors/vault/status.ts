import { promptly } from '@/lib/store/db/errors';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';

/** Some clients choose features by the server's version. This is one whose KV API is the one served here. */
const COMPATIBLE_WITH = '1.15.0+keyward';
const IDENTITY = {
  initialized: true,
  sealed: false,
  version: COMPATIBLE_WITH,
  cluster_name: 'keyward',
  cluster_id: '',
};

/** For `sys/health`, `sys/seal-status` and `sys/leader`, which need no token. */
export async function describeStatus(store: Store, path: string): Promise<object> {
  await promptly(freshKeyring(store));
  // No server leads: any of them takes writes.
  if (path === 'sys/leader')
    return {
      ha_enabled: false,
      is_self: false,
      leader_address: '',
      leader_cluster_address: '',
      performance_standby: false,
    };
  if (path === 'sys/seal-status')
    return {
      ...IDENTITY,
      type: 'shamir',
      t: 1,
      n: 1,
      progress: 0,
      nonce: '',
      build_date: '',
      migration: false,
      recovery_seal: false,
      storage_type: store.db.sql.dialect,
    };
  return {
    ...IDENTITY,
    standby: false,
    performance_standby: false,
    replication_performance_mode: 'disabled',
    replication_dr_mode: 'disabled',
    server_time_utc: Math.floor(Date.now() / 1000),
  };
}
