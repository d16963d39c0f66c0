import { groupLink, sourceLink, trustLink, userLink, webhookLink } from '@/lib/base/links';
import { listWebhooks } from '@/lib/operations/webhooks/list-webhooks';
import type { AuditAction } from '@/lib/pure/schemas/audit-actions';
import { LIMITS } from '@/lib/pure/schemas/limits';
import { containing } from '@/lib/store/db/sql';
import type { Caller } from '@/lib/store/rights/caller';
import { reachOf } from '@/lib/store/rights/reach';
import type { Store } from '@/lib/store/store';

export interface Named {
  kind: string;
  name: string;
  href: string;
}

interface Row {
  id: string;
  name: string;
  /** A source's client, or a user's address. */
  other: string;
}

const plain = (table: string): string => `SELECT id, name, name AS other FROM ${table}`;

const KINDS: [kind: string, needs: AuditAction, rows: string, href: (row: Row) => string][] = [
  ['User', 'user.view', 'SELECT id, name, email AS other FROM users', ({ id }) => userLink(id)],
  ['Group', 'user.view', plain('"groups"'), ({ name }) => groupLink(name)],
  ['Trust', 'trust.view', plain('trusts'), ({ id }) => trustLink(id)],
  ['Upstream', 'upstream.view', plain('upstreams'), ({ name }) => `/upstreams#upstream-${name}`],
  [
    'Source',
    'source.view',
    'SELECT s.id, s.name, c.name AS other FROM sources s JOIN clients c ON c.id = s.client_id',
    ({ name, other }) => sourceLink(other, name),
  ],
];

/** What belongs to the whole installation, for callers who may see all of its kind. */
export async function searchNamed(store: Store, caller: Caller, search: string, limit: number): Promise<Named[]> {
  const sees = async (action: AuditAction): Promise<boolean> => (await reachOf(store, caller, action)).whole;
  const found: Named[] = [];
  for (const [kind, needs, rows, href] of KINDS) {
    if (!(await sees(needs))) continue;
    const matching = await store.db.sql.all<Row>(
      `SELECT id, name, other FROM (${rows}) named
       WHERE LOWER(name) LIKE ? ESCAPE '!' OR other LIKE ? ESCAPE '!' ORDER BY name LIMIT ${limit}`,
      [containing(search), containing(search)],
    );
    found.push(...matching.map((row) => ({ kind, name: row.name, href: href(row) })));
  }
  if (!(await sees('webhook.view'))) return found;
  // Their names are sealed with their addresses.
  const { items } = await listWebhooks(store, caller, { limit: LIMITS.webhooks });
  const webhooks = items.filter(({ name }) => name.toLowerCase().includes(search.toLowerCase())).slice(0, limit);
  return [...found, ...webhooks.map(({ id, name }) => ({ kind: 'Webhook', name, href: webhookLink(id) }))];
}
