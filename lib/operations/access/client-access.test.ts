import { expect, test } from 'vitest';
import { fromNow, MINUTE } from '@/lib/base/time';
import { revokeKeys } from '@/lib/operations/keys/revoke-key';
import { updateUser } from '@/lib/operations/users/change-user';
import { inviteUser } from '@/lib/operations/users/invite-user';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { newStore } from '@/test/support/store';
import { devAndProd, grant, keyCaller, memberWith } from '@/test/support/users';
import { createGroup } from './change-group';
import { listClientAccess } from './client-access';

test('a client’s access lists each way in that works now, in pages of any size', async () => {
  const store = await devAndProd(await newStore());
  const member = await memberWith(store, [
    { level: 'list', project: 'shop' },
    { level: 'write', environment: 'prod' },
    { level: 'manage', expiresAt: fromNow(MINUTE) },
  ]);
  const gone = await (await memberWith(store, [{ level: 'read' }], 'gone@example.com'))();
  await updateUser(store, OPERATOR, { id: gone.id, disabled: true });
  for (const role of ['admin', 'auditor'])
    await inviteUser(store, OPERATOR, { name: role, email: `${role}@example.com`, role });
  await createGroup(store, OPERATOR, { name: 'devs', members: [(await member()).email, gone.email] });
  await grant(store, 'group:devs', { level: 'write', environment: 'dev' });
  const settings = [{ tier: 'admin' }, { client: 'app' }, { client: 'vault' }, { client: 'app' }];
  const keys = [];
  for (const each of settings) keys.push((await keyCaller(store, each)).id);
  for (const id of keys.slice(2)) await grant(store, `key:${id}`, { level: 'read', client: 'app' });
  await revokeKeys(store, OPERATOR, { ids: [keys[3]] });
  travel(2 * MINUTE);

  for (const limit of [1, 2, 6, 7, 100]) {
    const found = [];
    for (let cursor; cursor !== null;) {
      const page = await listClientAccess(store, OPERATOR, { client: 'app', limit, cursor });
      found.push(...page.items.map(({ subject, level, through }) => `${subject} ${level} ${through}`));
      cursor = page.nextCursor;
    }
    expect(found).toEqual([
      'user:admin@example.com manage role:admin',
      'group:devs write grant',
      'user:member@example.com write group:devs',
      `key:${keys[2]} read grant`,
      'user:auditor@example.com list role:auditor',
      'user:member@example.com list grant',
      `key:${keys[0]} manage tier:admin`,
      `key:${keys[1]} read binding`,
    ]);
  }
});
