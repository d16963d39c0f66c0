// What `--personal` makes of the commands for secrets.
import type { PersonalRecord, WrittenPersonal } from '@/lib/pure/schemas/personal';
import type { SecretRef } from '@/lib/pure/schemas/secrets';
import { print, printList } from './output';
import { readValuePlaintext, type ValueFlags } from './read-value';
import { Remote, type RemoteFlags } from './remote';

const pathOf = ({ client, name }: SecretRef): string[] => ['clients', client, 'personal', name];

export async function listPersonal(client: string, options: RemoteFlags): Promise<void> {
  const items = await Remote.from(options).all<PersonalRecord>(['clients', client, 'personal']);
  printList(options, items, ['NAME', 'UPDATED', 'NOTE'], ({ name, updatedAt, overrides, readable }) => [
    name,
    updatedAt,
    readable ? (overrides ? 'in the place of the shared value' : 'only yours') : 'DOES NOT DECRYPT',
  ]);
}

export async function setPersonal(remote: Remote, ref: SecretRef, options: RemoteFlags & ValueFlags): Promise<void> {
  const body = { value: await readValuePlaintext(ref.name, options) };
  const written = await remote.json<WrittenPersonal>('PUT', pathOf(ref), { body });
  const effect = written.overrides
    ? 'You get it in the place of the shared one.'
    : 'The client has no secret of that name.';
  print(options, written, `Stored your personal value of ${ref.name} in ${ref.client}. ${effect}`);
}

export async function deletePersonal(ref: SecretRef, options: RemoteFlags): Promise<void> {
  await Remote.from(options).call('DELETE', pathOf(ref));
  print(options, { name: ref.name, deleted: true }, `Deleted your personal value of ${ref.name} in ${ref.client}.`);
}
