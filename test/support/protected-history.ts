import { deleteSecret } from '@/lib/operations/changes/delete-secret';
import { createClient } from '@/lib/operations/clients/create-client';
import { updateClient } from '@/lib/operations/clients/update-client';
import { OPERATOR } from '@/lib/store/rights/caller';
import { team } from './proposals';
import { put } from './store';

export async function withHistory() {
  const people = await team();
  const { store } = people;
  await put(store, 'B', 'the second version');
  await put(store, 'GONE', 'x');
  await deleteSecret(store, OPERATOR, { client: 'app', name: 'GONE' });
  await updateClient(store, OPERATOR, { client: 'app', project: 'shop', environment: 'prod' });
  await createClient(store, OPERATOR, { name: 'other' });
  await put(store, 'A', 'of the other', { client: 'other' });
  return people;
}
