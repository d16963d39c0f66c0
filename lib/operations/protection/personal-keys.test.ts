import { expect, test } from 'vitest';
import { MINUTE } from '@/lib/base/time';
import { copySecrets } from '@/lib/operations/changes/copy-secrets';
import { changeSecrets } from '@/lib/operations/changes/edit-secrets';
import { putSecrets } from '@/lib/operations/changes/put-secrets';
import { createClient } from '@/lib/operations/clients/create-client';
import { updateClient } from '@/lib/operations/clients/update-client';
import { fetchFilePlaintext } from '@/lib/operations/fetching/export-secrets';
import { importSecrets } from '@/lib/operations/imports/import-secrets';
import { lendKey } from '@/lib/operations/logins/lend-key';
import { diffClients } from '@/lib/operations/projects/diff-clients';
import { revealProposedPlaintext } from '@/lib/operations/proposals/reveal-proposed';
import { listSecrets } from '@/lib/operations/secrets/list-secrets';
import { readSecretPlaintext } from '@/lib/operations/secrets/read-secret';
import { findValues } from '@/lib/operations/values/find-values';
import { OPERATOR } from '@/lib/store/rights/caller';
import { travel } from '@/test/support/clock';
import { personalKey } from '@/test/support/logins';
import { BEFORE, protect, team } from '@/test/support/proposals';
import { withHistory } from '@/test/support/protected-history';
import { tamper } from '@/test/support/store';
import { outcomeOf } from '@/test/support/users';
import { overridable } from './overridable';

test('a personal key reads protected values only for an hour after a login that asked, and so do its children', async () => {
  const { store, as, withKey, admin, dev, issue } = await withHistory();
  await createClient(store, OPERATOR, { name: 'window' });
  await updateClient(store, OPERATOR, { client: 'window', includes: ['app'] });
  await protect(store);
  const { id } = await dev.propose({ rename: { B: 'C' } });
  const lend = (key) =>
    as(key, (_, admitted) => lendKey(store, admitted, { label: 'agent', level: 'write', hours: 8 }));
  const [plain, asked] = [await personalKey(store, admin.self), await personalKey(store, admin.self, true)];
  const [lentPlain, lentAsked] = [await lend(plain), await lend(asked)];
  async function reads(key) {
    const who = await withKey(key);
    const outcomes = [];
    for (const [operation, input] of [
      [readSecretPlaintext, { name: 'A' }],
      [readSecretPlaintext, { client: 'window', name: 'A' }],
      [fetchFilePlaintext, { format: 'json' }],
      [fetchFilePlaintext, { client: 'window', format: 'json' }],
      [copySecrets, { client: 'other', from: 'app', dryRun: true }],
      [diffClients, { client: 'other', with: 'app' }],
      [revealProposedPlaintext, { id, name: 'C' }],
    ])
      outcomes.push(await outcomeOf(who(operation, input)));
    const { items, withheld } = await who(findValues, { text: BEFORE.A });
    outcomes.push(items.length > 0 ? 'allowed' : 'forbidden', withheld ? 'forbidden' : 'allowed');
    await who(listSecrets);
    await who(readSecretPlaintext, { client: 'other', name: 'A' });
    return [...new Set(outcomes)];
  }
  for (const key of [plain, lentPlain]) expect(await reads(key)).toEqual(['forbidden']);
  for (const key of [asked, lentAsked, await issue({ tier: 'admin' })]) expect(await reads(key)).toEqual(['allowed']);
  const overrides = async (key) =>
    outcomeOf((await withKey(key))(overridable(changeSecrets), { set: [['X', { value: 'x' }]], override: 'Down' }));
  expect([await overrides(plain), await overrides(lentAsked), await overrides(asked)]).toEqual([
    'forbidden',
    'forbidden',
    'allowed',
  ]);
  const isFleeting = async (key, client) =>
    (await (await withKey(key))(fetchFilePlaintext, { client, format: 'json' })).fleeting;
  expect([
    await isFleeting(asked, 'window'),
    await isFleeting(asked, 'other'),
    await isFleeting(await issue({ client: 'app' }), 'app'),
  ]).toEqual([true, false, false]);

  travel(61 * MINUTE);
  for (const key of [asked, lentAsked, await lend(asked)]) expect(await reads(key)).toEqual(['forbidden']);
  await tamper(store, 'UPDATE short_keys SET protected_until = ?', [new Date(Date.now() + MINUTE)]);
  expect(await outcomeOf(withKey(asked))).toBe('invalid_key');
});

test('without that hour, a write that changes nothing is answered as any other, so it confirms no guess', async () => {
  const { store, withKey, lead } = await team();
  await createClient(store, OPERATOR, { name: 'window' });
  await updateClient(store, OPERATOR, { client: 'window', includes: ['app'] });
  await protect(store);
  const laptop = await withKey(await personalKey(store, lead.self));
  for (const guess of [BEFORE.A, 'a wrong guess'])
    for (const [client, code] of Object.entries({ app: 'approval_required', window: 'forbidden' })) {
      const file = { client, bytes: Buffer.from(`A=${guess}`) };
      expect(await outcomeOf(laptop(importSecrets, file))).toBe(code);
      expect(await outcomeOf(laptop(putSecrets, { client, plaintexts: new Map([['A', guess]]) }))).toBe(code);
      expect(await laptop(importSecrets, { ...file, dryRun: true })).toMatchObject({ changed: ['A'], unchanged: [] });
    }
});
