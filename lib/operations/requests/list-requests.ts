import type { z } from 'zod';
import { WITH_CLIENT } from '@/lib/operations/keys/key-record';
import { toPage, type Page } from '@/lib/pure/schemas/common';
import type { requestQuery, RequestRecord } from '@/lib/pure/schemas/requests';
import { about } from '@/lib/store/chain/event';
import { where } from '@/lib/store/db/sql';
import { allowOnClient, allowSomewhere } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { keepReached, whereClientReached } from '@/lib/store/rights/within-reach';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';
import { sealedTerms, toRequestRecord } from './request-row';

const action = 'request.view';

/** Those whose link still works, newest first. */
export async function listRequests(
  store: Store,
  caller: Caller,
  { client, cursor, limit }: z.output<typeof requestQuery>,
): Promise<Page<RequestRecord>> {
  const only = client && (await allowOnClient(store, caller, action, about.client(client)));
  const reach = await allowSomewhere(store, caller, action);
  const [conditions, parameters] = where(
    only ? ['client_id = ?', only.id] : whereClientReached(reach, 'client_id', 'id'),
    ['expires_at > ?', new Date()],
    cursor && ['id < ?', cursor],
  );
  const text = `SELECT id FROM requests ${conditions} ORDER BY id DESC LIMIT ${limit + 1}`;
  const page = toPage(await store.db.sql.all<{ id: string }>(text, parameters), Math.min(limit, 500), ({ id }) => id);
  const rows = await store.db.orm.request.findMany({
    where: { id: { in: page.items.map(({ id }) => id) } },
    include: WITH_CLIENT,
    orderBy: { id: 'desc' },
  });
  const keyring = await freshKeyring(store);
  const reached = await keepReached(store, reach, rows, (row) => row.client.name);
  return {
    ...page,
    items: reached.map((row) => toRequestRecord(row, row.client.name, sealedTerms.plaintextOrNone(keyring, row))),
  };
}
